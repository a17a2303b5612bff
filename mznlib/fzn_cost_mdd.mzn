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
    array [int] of int: path =
      pysolver_path(array1d(xs), 1, length(xs), array1d(from), array1d(label), array1d(to), 1);
  } in
    forall (edge in path) (edge > 0) /\ total_cost = sum (edge in path) (array1d(cost)[edge]);

predicate fzn_cost_mdd(
  array [int] of var int: xs, int: N, array [int] of int: level, int: E,
  array [int] of int: from, array [int] of set of int: label, array [int] of int: cost,
  array [int] of int: to, var int: total_cost
) =
  pysolver_cost_mdd(xs, level, from, label, to, cost, total_cost);
