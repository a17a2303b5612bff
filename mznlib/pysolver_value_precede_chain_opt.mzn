predicate pysolver_value_precede_chain_opt(
  array [int] of int: order,
  array [int] of var bool: present,
  array [int] of var int: xs
);
predicate pysolver_value_precede_chain_opt_reif(
  array [int] of int: order,
  array [int] of var bool: present,
  array [int] of var int: xs,
  var bool: b
);
predicate pysolver_value_precede_chain_opt_imp(
  array [int] of int: order,
  array [int] of var bool: present,
  array [int] of var int: xs,
  var bool: b
);
