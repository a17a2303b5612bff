include "pysolver_first_index.mzn";

predicate pysolver_inverse(
  array [int] of var int: f, int: f_first, array [int] of var int: invf, int: invf_first
);

predicate fzn_inverse(array [int] of var int: f, array [int] of var int: invf) =
  pysolver_inverse(f, pysolver_first_index(f), invf, pysolver_first_index(invf));
