include "pysolver_fixed_orders.mzn";

predicate pysolver_value_precede_chain_opt(
  array [int] of int: order,
  array [int] of var bool: present,
  array [int] of var int: xs
);
test pysolver_value_precede_chain_opt(
  array [int] of int: order, array [int] of bool: present, array [int] of int: xs
) = pysolver_follows_chain(array1d(order), pysolver_occurring(array1d(present), array1d(xs)));
predicate pysolver_value_precede_chain_opt_reif(
  array [int] of int: order,
  array [int] of var bool: present,
  array [int] of var int: xs,
  var bool: b
);
