include "pysolver_first_index.mzn";

predicate pysolver_inverse_in_range_reif(
  array [int] of var int: xs, int: xs_first, array [int] of var int: ys, int: ys_first, var bool: b
);

predicate fzn_inverse_in_range_reif(
  array [int] of var int: xs, array [int] of var int: ys, var bool: b
) =
  pysolver_inverse_in_range_reif(xs, pysolver_first_index(xs), ys, pysolver_first_index(ys), b);

predicate fzn_inverse_in_range_imp(
  array [int] of var int: xs, array [int] of var int: ys, var int: b
) = fzn_inverse_in_range_reif(xs, ys, pysolver_truth(b));
