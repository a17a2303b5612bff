include "pysolver_underlying.mzn";

predicate pysolver_arg_max_bool_opt(
  array [int] of var bool: present,
  array [int] of var bool: xs,
  int: first,
  var int: idx
);
predicate pysolver_arg_max_bool_opt_reif(
  array [int] of var bool: present,
  array [int] of var bool: xs,
  int: first,
  var int: idx,
  var bool: b
);
predicate pysolver_arg_max_bool_opt_imp(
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
