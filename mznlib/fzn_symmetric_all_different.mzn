include "all_different.mzn";
include "inverse.mzn";
include "pysolver_first_index.mzn";
include "pysolver_fixed_successors.mzn";

predicate pysolver_symmetric_all_different(array [int] of var int: xs, int: xs_first);
test pysolver_symmetric_all_different(array [int] of int: xs, int: xs_first) =
  forall (x in xs) (x - xs_first in 0..length(xs) - 1) /\
  pysolver_points_back(array1d(xs), xs_first, array1d(xs), xs_first);

predicate fzn_symmetric_all_different(array [int] of var int: xs) =
  pysolver_symmetric_all_different(xs, pysolver_first_index(xs));
