include "pysolver_underlying.mzn";

predicate pysolver_disjunctive_strict_opt_reif(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var bool: present,
  var bool: b
);

predicate fzn_disjunctive_strict_opt_reif(
  array [int] of var opt int: start,
  array [int] of var int: duration,
  var bool: b
) =
  pysolver_disjunctive_strict_opt_reif(
    pysolver_underlying(start), duration, [occurs(s) | s in start], b
  );

predicate fzn_disjunctive_strict_opt_imp(
  array [int] of var opt int: start, array [int] of var int: duration, var int: b
) = fzn_disjunctive_strict_opt_reif(start, duration, pysolver_truth(b));
