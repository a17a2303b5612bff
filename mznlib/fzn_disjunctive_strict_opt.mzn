include "pysolver_underlying.mzn";

predicate pysolver_disjunctive_strict_opt(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var bool: present
);

predicate fzn_disjunctive_strict_opt(
  array [int] of var opt int: start,
  array [int] of var int: duration
) =
  pysolver_disjunctive_strict_opt(
    pysolver_underlying(start), duration, [occurs(s) | s in start]
  );
