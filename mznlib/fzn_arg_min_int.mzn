predicate pysolver_arg_min_int(array [int] of var int: xs, int: first, var int: idx);
predicate pysolver_arg_min_int_reif(
  array [int] of var int: xs,
  int: first,
  var int: idx,
  var bool: b
);
predicate pysolver_arg_min_int_imp(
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
