% The one task that occurs is the whole, so there is no need for the extrema of `span`.
include "span.mzn";
include "pysolver_underlying.mzn";

predicate fzn_alternative(
  var opt int: s0, var int: d0,
  array [int] of var opt int: s, array [int] of var int: d
) =
  let {
    var int: start = pysolver_underlying([s0])[1];
    array [int] of var opt int: copies = array1d(s);
    array [int] of var int: starts = pysolver_underlying(copies);
    array [int] of var int: durations = array1d(d);
  } in
    sum (copy in copies) (occurs(copy)) = occurs(s0) /\
    (absent(s0) -> d0 = 0) /\
    forall (i in index_set(copies)) (
      (occurs(copies[i]) -> starts[i] = start) /\ (occurs(copies[i]) -> durations[i] = d0)
    );
