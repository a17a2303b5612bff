include "pysolver_fixed_overlaps.mzn";
include "pysolver_underlying.mzn";

predicate pysolver_disjunctive_opt(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var bool: present
);
test pysolver_disjunctive_opt(
  array [int] of int: start, array [int] of int: duration, array [int] of bool: present
) =
  let {
    array [int] of int: start_1 = array1d(start);
    array [int] of int: duration_1 = array1d(duration);
    array [int] of bool: present_1 = array1d(present);
  } in
    pysolver_tasks_apart(
      start_1, duration_1,
      [present_1[i] /\ duration_1[i] > 0 | i in 1..length(start)]
    );

predicate fzn_disjunctive_opt(
  array [int] of var opt int: start,
  array [int] of var int: duration
) =
  pysolver_disjunctive_opt(
    pysolver_underlying(start), duration, [occurs(s) | s in start]
  );
