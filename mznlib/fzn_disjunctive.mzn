include "pysolver_fixed_overlaps.mzn";

predicate fzn_disjunctive(
  array [int] of var int: start,
  array [int] of var int: duration
);
test fzn_disjunctive(array [int] of int: start, array [int] of int: duration) =
  pysolver_tasks_apart(array1d(start), array1d(duration), [d > 0 | d in duration]);
