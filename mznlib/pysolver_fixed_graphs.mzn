% Fixed graphs, for the `test` overloads: the chosen nodes, and the ends of the chosen edges.

function set of int: pysolver_chosen_nodes(int: first, array [int] of bool: ns) =
  {n - min(index_set(ns)) + first | n in index_set(ns) where ns[n]};

function array [int] of int: pysolver_chosen(array [int] of int: xs, array [int] of bool: es) =
  let {
    array [int] of int: xs_1 = [x | x in xs];
    array [int] of bool: es_1 = [e | e in es];
  } in [xs_1[e] | e in index_set(xs_1) where es_1[e]];

function set of int: pysolver_reached(
  array [int] of int: tails, array [int] of int: heads, set of int: nodes
) =
  let {
    set of int: next = {heads[e] | e in index_set(tails) where tails[e] in nodes};
  } in if next subset nodes then nodes else pysolver_reached(tails, heads, nodes union next) endif;

test pysolver_is_dreachable(
  set of int: nodes, array [int] of int: tails, array [int] of int: heads, int: root
) = array2set(tails) subset nodes /\ pysolver_reached(tails, heads, {root}) = nodes;

test pysolver_is_reachable(
  set of int: nodes, array [int] of int: tails, array [int] of int: heads, int: root
) = pysolver_is_dreachable(nodes, tails ++ heads, heads ++ tails, root);

% Each of the nodes occurs so often, and no other does.
test pysolver_has_degree(set of int: nodes, array [int] of int: ends, int: degree) =
  sort(ends) = [n | n in nodes, i in 1..degree];
