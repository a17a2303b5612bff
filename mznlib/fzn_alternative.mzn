% The one task that occurs is the whole, so there is no need for the extrema of `span`.
include "span.mzn";
include "pysolver_underlying.mzn";

predicate fzn_alternative(
  var opt int: span_start, var int: span_duration,
  array [int] of var opt int: start, array [int] of var int: duration
) =
  let {
    var int: begin = pysolver_underlying([span_start])[1];
    array [int] of var opt int: copies = array1d(start);
    array [int] of var int: starts = pysolver_underlying(copies);
    array [int] of var int: durations = array1d(duration);
  } in
    sum (copy in copies) (occurs(copy)) = occurs(span_start) /\
    (absent(span_start) -> span_duration = 0) /\
    forall (i in index_set(copies)) (
      (occurs(copies[i]) -> starts[i] = begin) /\
        (occurs(copies[i]) -> durations[i] = span_duration)
    );
