include "pysolver_fixed_overlaps.mzn";

predicate fzn_cumulatives(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: resource,
  array [int] of var int: machine,
  array [int] of var int: bound,
  bool: is_upper_bound,
  int: min_machine
);
test fzn_cumulatives(
  array [int] of int: start, array [int] of int: duration, array [int] of int: resource,
  array [int] of int: machine, array [int] of int: bound, bool: is_upper_bound, int: min_machine
) =
  let { int: sign = if is_upper_bound then 1 else -1 endif } in
    forall (d in duration) (d >= 0) /\
    forall (m in machine) (m - min_machine in 0..length(bound) - 1) /\
    forall (i in 1..length(bound)) (
      pysolver_fits_while_busy(
        array1d(start), array1d(duration), [sign * r | r in resource],
        [m = min_machine + i - 1 | m in machine], sign * array1d(bound)[i]
      )
    );

% The standard library includes no other file for this constraint.
predicate fzn_cumulatives_reif(
  array [int] of var int: start,
  array [int] of var int: duration,
  array [int] of var int: resource,
  array [int] of var int: machine,
  array [int] of var int: bound,
  bool: is_upper_bound,
  int: min_machine,
  var bool: b
);
