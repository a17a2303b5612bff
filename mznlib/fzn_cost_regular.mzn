% The matrices are passed row by row; `first` is the letter of their first column.
predicate pysolver_cost_regular(
  array [int] of var int: xs, int: Q, int: first, array [int] of int: d, int: q0, set of int: F,
  array [int] of int: cost, var int: total_cost
);

predicate fzn_cost_regular(
  array [int] of var int: xs, int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F,
  array [int, int] of int: cost, var int: total_cost
) =
  pysolver_cost_regular(xs, Q, 1, array1d(d), q0, F, array1d(cost), total_cost);
