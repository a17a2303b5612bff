% The counts of nodes and edges are the lengths of their arrays.
predicate pysolver_cost_mdd(
  array [int] of var int: xs, array [int] of int: level, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: to, array [int] of int: cost,
  var int: total_cost
);

predicate fzn_cost_mdd(
  array [int] of var int: xs, int: N, array [int] of int: level, int: E,
  array [int] of int: from, array [int] of set of int: label, array [int] of int: cost,
  array [int] of int: to, var int: total_cost
) =
  pysolver_cost_mdd(xs, level, from, label, to, cost, total_cost);
