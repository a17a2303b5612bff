include "pysolver_fixed_words.mzn";

% The counts of nodes and edges are the lengths of their arrays.
predicate pysolver_cost_mdd(
  array [int] of var int: xs, array [int] of int: level, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: to, array [int] of int: cost,
  var int: total_cost
);
test pysolver_cost_mdd(
  array [int] of int: xs, array [int] of int: level, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: to, array [int] of int: cost,
  int: total_cost
) =
  let {
    array [int] of int: xs_1 = array1d(xs);
    array [int] of int: from_1 = array1d(from);
    array [int] of set of int: label_1 = array1d(label);
    array [int] of int: to_1 = array1d(to);
    array [int] of int: cost_1 = array1d(cost);
    array [int] of int: path =
      pysolver_path(xs_1, 1, length(xs), from_1, label_1, to_1, 1);
  } in
    forall (edge in path) (edge > 0) /\ total_cost = sum (edge in path) (cost_1[edge]);

predicate fzn_cost_mdd(
  array [int] of var int: xs, int: N, array [int] of int: level, int: E,
  array [int] of int: from, array [int] of set of int: label, array [int] of int: cost,
  array [int] of int: to, var int: total_cost
) =
  pysolver_cost_mdd(xs, level, from, label, to, cost, total_cost);
