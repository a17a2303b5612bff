include "arg_max.mzn";
include "pysolver_fixed_orders.mzn";
include "pysolver_underlying.mzn";

predicate pysolver_arg_max_bool_opt(
  array [int] of var bool: present,
  array [int] of var bool: xs,
  int: first,
  var int: idx
);
test pysolver_arg_max_bool_opt(
  array [int] of bool: present, array [int] of bool: xs, int: first, int: idx
) = pysolver_is_first_maximum(array1d(present), [bool2int(x) | x in xs], idx - first + 1);
predicate pysolver_arg_max_bool_opt_reif(
  array [int] of var bool: present,
  array [int] of var bool: xs,
  int: first,
  var int: idx,
  var bool: b
);

predicate fzn_maximum_arg_bool_opt(array [int] of var opt bool: xs, var int: idx) =
  if length(xs) = 0 then
    false
  else
    pysolver_arg_max_bool_opt(
      [occurs(x) | x in xs], pysolver_underlying(xs), min(index_set(xs)), idx
    )
  endif;
