include "pysolver_first_index.mzn";

predicate pysolver_inverse_in_range(
  array [int] of var int: xs, int: xs_first, array [int] of var int: ys, int: ys_first
);

predicate fzn_inverse_in_range(array [int] of var int: xs, array [int] of var int: ys) =
  pysolver_inverse_in_range(xs, pysolver_first_index(xs), ys, pysolver_first_index(ys));
