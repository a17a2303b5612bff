predicate pysolver_arg_max_bool(array [int] of var bool: xs, int: first, var int: idx);
predicate pysolver_arg_max_bool_reif(
  array [int] of var bool: xs,
  int: first,
  var int: idx,
  var bool: b
);
predicate pysolver_arg_max_bool_imp(
  array [int] of var bool: xs,
  int: first,
  var int: idx,
  var bool: b
);

predicate fzn_maximum_arg_bool(array [int] of var bool: xs, var int: idx) =
  if length(xs) = 0 then
    false
  else
    pysolver_arg_max_bool(xs, min(index_set(xs)), idx)
  endif;
