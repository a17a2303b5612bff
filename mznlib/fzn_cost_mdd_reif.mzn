% MiniZinc reifies the body of `fzn_cost_mdd`, and so arrives at these.
predicate pysolver_cost_mdd_reif(
  array [int] of var int: xs, array [int] of int: level, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: to, array [int] of int: cost,
  var int: total_cost, var bool: b
);
