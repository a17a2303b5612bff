include "pysolver_fixed_overlaps.mzn";
include "pysolver_underlying.mzn";

predicate pysolver_cumulative_opt(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: resource,
  array [int] of var bool: present,
  var int: capacity
);
test pysolver_cumulative_opt(
  array [int] of int: start, array [int] of int: duration, array [int] of int: resource,
  array [int] of bool: present, int: capacity
) =
  forall (s in start) (capacity >= 0) /\
  forall (amount in array1d(duration) ++ array1d(resource)) (amount >= 0) /\
  pysolver_fits_while_busy(
    array1d(start), array1d(duration), array1d(resource), array1d(present), capacity
  );

predicate fzn_cumulative_opt(
  array [int] of var opt int: start,
  array [int] of var int: duration,
  array [int] of var int: resource,
  var int: capacity
) =
  pysolver_cumulative_opt(
    pysolver_underlying(start), duration, resource, [occurs(s) | s in start], capacity
  );
