include "pysolver_first_index.mzn";
include "pysolver_fixed_successors.mzn";

predicate pysolver_inverse(
  array [int] of var int: f, int: f_first, array [int] of var int: invf, int: invf_first
);
test pysolver_inverse(
  array [int] of int: f, int: f_first, array [int] of int: invf, int: invf_first
) =
  length(f) = length(invf) /\
  forall (x in f) (x - invf_first in 0..length(invf) - 1) /\
  pysolver_points_back(array1d(f), f_first, array1d(invf), invf_first);

predicate fzn_inverse(array [int] of var int: f, array [int] of var int: invf) =
  pysolver_inverse(f, pysolver_first_index(f), invf, pysolver_first_index(invf));
