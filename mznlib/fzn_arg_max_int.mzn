predicate pysolver_arg_max_int(array [int] of var int: xs, int: first, var int: idx);
predicate pysolver_arg_max_int_reif(
  array [int] of var int: xs,
  int: first,
  var int: idx,
  var bool: b
);
predicate pysolver_arg_max_int_imp(
  array [int] of var int: xs,
  int: first,
  var int: idx,
  var bool: b
);

predicate fzn_maximum_arg_int(array [int] of var int: xs, var int: idx) =
  if length(xs) = 0 then
    false
  else
    pysolver_arg_max_int(xs, min(index_set(xs)), idx)
  endif;
