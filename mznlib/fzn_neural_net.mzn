% The last neuron takes all the remaining edges, which the library of MiniZinc 2.6 miscounts.
predicate fzn_neural_net(
  array [int] of var float: inputs, array [int] of int: input_id,
  array [int] of var float: outputs, array [int] of int: output_id, array [int] of float: bias,
  array [int] of float: edge_weight, array [int] of int: edge_parent,
  array [int] of int: first_edge, NEURON_TYPE: neuron_type
) =
  let {
    array [int] of var float: neurons =
      pysolver_neurons(inputs, input_id, bias, edge_weight, edge_parent, first_edge, neuron_type);
  } in pysolver_have_values(neurons, input_id, inputs) /\
    pysolver_have_values(neurons, output_id, outputs);

predicate pysolver_have_values(
  array [int] of var float: neurons, array [int] of int: ids, array [int] of var float: values
) = forall (at in index_set(ids)) (neurons[ids[at]] = values[at]);

function set of int: pysolver_edges_into(
  int: neuron, array [int] of int: first_edge, array [int] of int: edge_parent
) =
  if neuron + 1 in index_set(first_edge) then
    first_edge[neuron]..first_edge[neuron + 1] - 1
  else
    first_edge[neuron]..max(index_set(edge_parent))
  endif;

% The value of each neuron. Without a cycle, the inputs determine them all. A neuron that is given
% two inputs takes the first.
function array [int] of var float: pysolver_neurons(
  array [int] of var float: inputs, array [int] of int: input_id, array [int] of float: bias,
  array [int] of float: edge_weight, array [int] of int: edge_parent,
  array [int] of int: first_edge, NEURON_TYPE: neuron_type
) :: promise_total =
  let {
    array [index_set(bias)] of var float: neurons;
    constraint forall (n in array2set(input_id)) (
      neurons[n] = inputs[min([at | at in index_set(input_id) where input_id[at] = n])]
    );
    constraint forall (n in index_set(bias) diff array2set(input_id)) (
      let {
        set of int: edges = pysolver_edges_into(n, first_edge, edge_parent);
        array [int] of var float: parents = [neurons[edge_parent[e]] | e in edges];
        array [int] of float: weight = [edge_weight[e] | e in edges];
      } in neurons[n] =
        if neuron_type = NT_RELU then neuron_relu(parents, weight, bias[n])
        elseif neuron_type = NT_STEP then neuron_step(parents, weight, bias[n])
        elseif neuron_type = NT_SOFTPLUS then neuron_softplus(parents, weight, bias[n])
        else neuron_linear(parents, weight, bias[n])
        endif
    );
  } in neurons;

% The standard file gives models these four names.
function var float: neuron_linear(
  array [int] of var float: inputs, array [int] of float: weight, float: bias
) = bias + sum (at in index_set(weight)) (weight[at] * inputs[at]);

function var float: neuron_relu(
  array [int] of var float: inputs, array [int] of float: weight, float: bias
) = max(neuron_linear(inputs, weight, bias), 0.0);

function var float: neuron_step(
  array [int] of var float: inputs, array [int] of float: weight, float: bias
) = int2float(bool2int(neuron_linear(inputs, weight, bias) >= 0.0));

% The second form propagates less, but its power cannot overflow.
function var float: neuron_softplus(
  array [int] of var float: inputs, array [int] of float: weight, float: bias
) =
  let { var float: x = neuron_linear(inputs, weight, bias); } in
    if (if has_bounds(x) then ub(x) < 700.0 else false endif) then
      ln(exp(x) + 1.0)
    else
      max(x, 0.0) + ln(exp(-abs(x)) + 1.0)
    endif;
