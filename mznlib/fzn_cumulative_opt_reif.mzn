include "pysolver_underlying.mzn";

predicate pysolver_cumulative_opt_reif(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: resource,
  array [int] of var bool: present,
  var int: capacity,
  var bool: bb
);

predicate fzn_cumulative_opt_reif(
  array [int] of var opt int: start,
  array [int] of var int: duration,
  array [int] of var int: resource,
  var int: capacity,
  var bool: bb
) =
  pysolver_cumulative_opt_reif(
    pysolver_underlying(start), duration, resource, [occurs(s) | s in start], capacity, bb
  );

predicate fzn_cumulative_opt_imp(
  array [int] of var opt int: start, array [int] of var int: duration,
  array [int] of var int: resource, var int: capacity, var int: bb
) = fzn_cumulative_opt_reif(start, duration, resource, capacity, pysolver_truth(bb));
