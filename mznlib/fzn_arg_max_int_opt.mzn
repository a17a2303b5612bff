include "pysolver_underlying.mzn";

predicate pysolver_arg_max_int_opt(
  array [int] of var bool: present,
  array [int] of var int: xs,
  int: first,
  var int: idx
);
predicate pysolver_arg_max_int_opt_reif(
  array [int] of var bool: present,
  array [int] of var int: xs,
  int: first,
  var int: idx,
  var bool: b
);
predicate pysolver_arg_max_int_opt_imp(
  array [int] of var bool: present,
  array [int] of var int: xs,
  int: first,
  var int: idx,
  var bool: b
);

predicate fzn_maximum_arg_int_opt(array [int] of var opt int: xs, var int: idx) =
  if length(xs) = 0 then
    false
  else
    pysolver_arg_max_int_opt(
      [occurs(x) | x in xs], pysolver_underlying(xs), min(index_set(xs)), idx
    )
  endif;
