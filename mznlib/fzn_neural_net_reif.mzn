include "fzn_neural_net.mzn";

% The net is computed in any case, and only its ends are reified. With a cycle it is a system of
% equations instead, and no constraint can say that such a system has no solution.
predicate fzn_neural_net_reif(
  array [int] of var float: inputs, array [int] of int: input_id,
  array [int] of var float: outputs, array [int] of int: output_id, array [int] of float: bias,
  array [int] of float: edge_weight, array [int] of int: edge_parent,
  array [int] of int: first_edge, NEURON_TYPE: neuron_type, var bool: b
) =
  let {
    constraint assert(
      pysolver_feeds_forward(index_set(bias) diff array2set(input_id), first_edge, edge_parent),
      "neural_net: a net with a cycle can only be posted, not reified or negated"
    );
    array [int] of var float: neurons =
      pysolver_neurons(inputs, input_id, bias, edge_weight, edge_parent, first_edge, neuron_type);
  } in b <-> (
    pysolver_have_values(neurons, input_id, inputs) /\
      pysolver_have_values(neurons, output_id, outputs)
  );

% Whether the `waiting` neurons can be computed layer by layer.
test pysolver_feeds_forward(
  set of int: waiting, array [int] of int: first_edge, array [int] of int: edge_parent
) =
  let {
    set of int: later = {
      n | n in waiting, e in pysolver_edges_into(n, first_edge, edge_parent)
      where edge_parent[e] in waiting
    };
  } in
    if later = waiting then waiting = {}
    else pysolver_feeds_forward(later, first_edge, edge_parent)
    endif;
