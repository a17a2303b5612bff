predicate pysolver_strictly_increasing_opt(
  array [int] of var bool: present,
  array [int] of var int: xs
);
predicate pysolver_strictly_increasing_opt_reif(
  array [int] of var bool: present,
  array [int] of var int: xs,
  var bool: b
);
predicate pysolver_strictly_increasing_opt_imp(
  array [int] of var bool: present,
  array [int] of var int: xs,
  var bool: b
);
