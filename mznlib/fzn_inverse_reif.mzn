include "pysolver_first_index.mzn";

predicate pysolver_inverse_reif(
  array [int] of var int: f, int: f_first, array [int] of var int: invf, int: invf_first, var bool: b
);

predicate fzn_inverse_reif(array [int] of var int: f, array [int] of var int: invf, var bool: b) =
  pysolver_inverse_reif(f, pysolver_first_index(f), invf, pysolver_first_index(invf), b);

predicate fzn_inverse_imp(array [int] of var int: f, array [int] of var int: invf, var int: b) =
  fzn_inverse_reif(f, invf, pysolver_truth(b));
