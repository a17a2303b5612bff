% global_cardinality at bounds strength, where a value that has reached its upper bound also leaves
% the other variables: BC+ in Quimper et al. §6.
predicate pysolver_global_cardinality_bc_plus(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of int: lower_bound,
  array [int] of int: upper_bound
);

predicate pysolver_global_cardinality_bc_plus_reif(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of int: lower_bound,
  array [int] of int: upper_bound,
  var bool: b
);

predicate pysolver_global_cardinality_bc_plus_imp(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of int: lower_bound,
  array [int] of int: upper_bound,
  var bool: b
);
