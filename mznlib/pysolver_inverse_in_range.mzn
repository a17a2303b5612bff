include "pysolver_fixed_successors.mzn";

predicate pysolver_inverse_in_range(
  array [int] of var int: xs, int: xs_first, array [int] of var int: ys, int: ys_first
);
test pysolver_inverse_in_range(
  array [int] of int: xs, int: xs_first, array [int] of int: ys, int: ys_first
) =
  pysolver_points_back(array1d(xs), xs_first, array1d(ys), ys_first) /\
  pysolver_points_back(array1d(ys), ys_first, array1d(xs), xs_first);
