include "pysolver_underlying.mzn";

predicate pysolver_cumulative_opt(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: resource,
  array [int] of var bool: present,
  var int: capacity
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
