% MiniZinc reifies the body of `fzn_cost_regular`, and so arrives at these.
predicate pysolver_cost_regular_reif(
  array [int] of var int: xs, int: Q, int: first, array [int] of int: d, int: q0, set of int: F,
  array [int] of int: cost, var int: total_cost, var bool: b
);
