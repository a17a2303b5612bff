include "pysolver_fixed_orders.mzn";

predicate pysolver_arg_min_bool(array [int] of var bool: xs, int: first, var int: idx);
test pysolver_arg_min_bool(array [int] of bool: xs, int: first, int: idx) =
  pysolver_is_first_maximum([true | x in xs], [-bool2int(x) | x in xs], idx - first + 1);
predicate pysolver_arg_min_bool_reif(
  array [int] of var bool: xs,
  int: first,
  var int: idx,
  var bool: b
);

predicate fzn_minimum_arg_bool(array [int] of var bool: xs, var int: idx) =
  if length(xs) = 0 then
    false
  else
    pysolver_arg_min_bool(xs, min(index_set(xs)), idx)
  endif;
