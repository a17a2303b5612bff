include "pysolver_fixed_orders.mzn";

predicate pysolver_arg_min_int(array [int] of var int: xs, int: first, var int: idx);
test pysolver_arg_min_int(array [int] of int: xs, int: first, int: idx) =
  pysolver_is_first_maximum([true | x in xs], [-x | x in xs], idx - first + 1);
predicate pysolver_arg_min_int_reif(
  array [int] of var int: xs,
  int: first,
  var int: idx,
  var bool: b
);

predicate fzn_minimum_arg_int(array [int] of var int: xs, var int: idx) =
  if length(xs) = 0 then
    false
  else
    pysolver_arg_min_int(xs, min(index_set(xs)), idx)
  endif;
