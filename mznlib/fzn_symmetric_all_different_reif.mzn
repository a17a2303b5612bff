include "pysolver_first_index.mzn";

predicate pysolver_symmetric_all_different_reif(
  array [int] of var int: xs, int: xs_first, var bool: b
);

predicate fzn_symmetric_all_different_reif(array [int] of var int: xs, var bool: b) =
  pysolver_symmetric_all_different_reif(xs, pysolver_first_index(xs), b);

predicate pysolver_symmetric_all_different_imp(
  array [int] of var int: xs, int: xs_first, var bool: b
);

predicate fzn_symmetric_all_different_imp(array [int] of var int: xs, var bool: b) =
  pysolver_symmetric_all_different_imp(xs, pysolver_first_index(xs), b);
