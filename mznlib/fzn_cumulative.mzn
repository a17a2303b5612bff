include "pysolver_fixed_overlaps.mzn";

predicate fzn_cumulative(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: resource,
  var int: capacity
);
test fzn_cumulative(
  array [int] of int: start, array [int] of int: duration, array [int] of int: resource,
  int: capacity
) =
  forall (s in start) (capacity >= 0) /\
  forall (amount in array1d(duration) ++ array1d(resource)) (amount >= 0) /\
  pysolver_fits_while_busy(
    array1d(start), array1d(duration), array1d(resource), [true | s in start], capacity
  );
