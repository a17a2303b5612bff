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
  let {
    array [int] of int: start_1 = array1d(start);
    array [int] of int: duration_1 = array1d(duration);
    array [int] of int: bound_1 = array1d(bound);
    int: sign = if is_upper_bound then 1 else -1 endif;
  } in
    forall (d in duration) (d >= 0) /\
    forall (m in machine) (m - min_machine in 0..length(bound) - 1) /\
    forall (i in 1..length(bound)) (
      pysolver_fits_while_busy(
        start_1, duration_1, [sign * r | r in resource],
        [m = min_machine + i - 1 | m in machine], sign * bound_1[i]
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
