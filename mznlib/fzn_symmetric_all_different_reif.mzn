include "all_different.mzn";
include "pysolver_first_index.mzn";

predicate pysolver_symmetric_all_different_reif(
  array [int] of var int: xs, int: xs_first, var bool: b
);

predicate fzn_symmetric_all_different_reif(array [int] of var int: xs, var bool: b) =
  pysolver_symmetric_all_different_reif(xs, pysolver_first_index(xs), b);

predicate fzn_symmetric_all_different_imp(array [int] of var int: xs, var int: b) =
  fzn_symmetric_all_different_reif(xs, pysolver_truth(b));
