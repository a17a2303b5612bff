include "pysolver_fixed_overlaps.mzn";
include "pysolver_underlying.mzn";

predicate pysolver_disjunctive_strict_opt(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var bool: present
);
test pysolver_disjunctive_strict_opt(
  array [int] of int: start, array [int] of int: duration, array [int] of bool: present
) = pysolver_tasks_apart(array1d(start), array1d(duration), array1d(present));

predicate fzn_disjunctive_strict_opt(
  array [int] of var opt int: start,
  array [int] of var int: duration
) =
  pysolver_disjunctive_strict_opt(
    pysolver_underlying(start), duration, [occurs(s) | s in start]
  );
