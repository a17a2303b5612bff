include "pysolver_fixed_counts.mzn";

% global_cardinality at bounds strength, where a value that has reached its upper bound also leaves
% the other variables: BC+ in Quimper et al. §6. Models call it directly, so it needs a body: without
% one, MiniZinc would demand defined arguments in every context.
predicate pysolver_global_cardinality_bc_plus(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of int: lower_bound,
  array [int] of int: upper_bound
) = pysolver_bc_plus_holds(array1d(xs), cover, lower_bound, upper_bound);
test pysolver_global_cardinality_bc_plus(
  array [int] of int: xs, array [int] of int: cover, array [int] of int: lower_bound,
  array [int] of int: upper_bound
) = pysolver_meets_quotas(xs, array1d(cover), array1d(lower_bound), array1d(upper_bound));

function var bool: pysolver_bc_plus_holds(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of int: lower_bound,
  array [int] of int: upper_bound
) :: promise_total =
  let {
    var bool: b;
    constraint pysolver_global_cardinality_bc_plus_reif(xs, cover, lower_bound, upper_bound, b);
  } in b;

predicate pysolver_global_cardinality_bc_plus_reif(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of int: lower_bound,
  array [int] of int: upper_bound,
  var bool: b
);
