% The FlatZinc constraints behind pysolver.mzn. Arrays count from 1; matrices come row by row.
include "pysolver_global_cardinality_bc_plus.mzn";

predicate pysolver_soft_all_different_var(array [int] of var int: x, var int: cost);
predicate pysolver_soft_all_different_var_reif(
  array [int] of var int: x, var int: cost, var bool: b
);
predicate pysolver_soft_all_different_var_imp(
  array [int] of var int: x, var int: cost, var bool: b
);

predicate pysolver_soft_all_different_dec(array [int] of var int: x, var int: cost);
predicate pysolver_soft_all_different_dec_reif(
  array [int] of var int: x, var int: cost, var bool: b
);
predicate pysolver_soft_all_different_dec_imp(
  array [int] of var int: x, var int: cost, var bool: b
);

predicate pysolver_soft_global_cardinality_var(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, var int: cost
);
predicate pysolver_soft_global_cardinality_var_reif(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, var int: cost, var bool: b
);
predicate pysolver_soft_global_cardinality_var_imp(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, var int: cost, var bool: b
);

predicate pysolver_soft_global_cardinality_val(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, var int: cost
);
predicate pysolver_soft_global_cardinality_val_reif(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, var int: cost, var bool: b
);
predicate pysolver_soft_global_cardinality_val_imp(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, var int: cost, var bool: b
);

predicate pysolver_soft_regular_var(
  array [int] of var int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F,
  var int: cost
);
predicate pysolver_soft_regular_var_reif(
  array [int] of var int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F,
  var int: cost, var bool: b
);
predicate pysolver_soft_regular_var_imp(
  array [int] of var int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F,
  var int: cost, var bool: b
);

predicate pysolver_soft_regular_edit(
  array [int] of var int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F,
  var int: cost
);
predicate pysolver_soft_regular_edit_reif(
  array [int] of var int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F,
  var int: cost, var bool: b
);
predicate pysolver_soft_regular_edit_imp(
  array [int] of var int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F,
  var int: cost, var bool: b
);

predicate pysolver_soft_same(array [int] of var int: x, array [int] of var int: y, var int: cost);
predicate pysolver_soft_same_reif(
  array [int] of var int: x, array [int] of var int: y, var int: cost, var bool: b
);
predicate pysolver_soft_same_imp(
  array [int] of var int: x, array [int] of var int: y, var int: cost, var bool: b
);

predicate pysolver_same(array [int] of var int: x, array [int] of var int: y);
predicate pysolver_same_reif(array [int] of var int: x, array [int] of var int: y, var bool: b);
predicate pysolver_same_imp(array [int] of var int: x, array [int] of var int: y, var bool: b);

predicate pysolver_cost_global_cardinality(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, array [int] of int: weight, var int: cost
);
predicate pysolver_cost_global_cardinality_reif(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, array [int] of int: weight, var int: cost, var bool: b
);
predicate pysolver_cost_global_cardinality_imp(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, array [int] of int: weight, var int: cost, var bool: b
);

predicate pysolver_all_different_sum(
  array [int] of var int: x, array [int] of int: coefficient, var int: cost
);
predicate pysolver_all_different_sum_reif(
  array [int] of var int: x, array [int] of int: coefficient, var int: cost, var bool: b
);
predicate pysolver_all_different_sum_imp(
  array [int] of var int: x, array [int] of int: coefficient, var int: cost, var bool: b
);

predicate pysolver_sum_with_inequalities(
  array [int] of var int: x, array [int] of int: left, array [int] of int: right,
  array [int] of int: gap, var int: total
);
predicate pysolver_sum_with_inequalities_reif(
  array [int] of var int: x, array [int] of int: left, array [int] of int: right,
  array [int] of int: gap, var int: total, var bool: b
);
predicate pysolver_sum_with_inequalities_imp(
  array [int] of var int: x, array [int] of int: left, array [int] of int: right,
  array [int] of int: gap, var int: total, var bool: b
);

predicate pysolver_global_sequence(
  array [int] of var int: x, set of int: values, int: q, int: least, int: most,
  array [int] of int: cover, array [int] of int: lbound, array [int] of int: ubound
);
predicate pysolver_global_sequence_reif(
  array [int] of var int: x, set of int: values, int: q, int: least, int: most,
  array [int] of int: cover, array [int] of int: lbound, array [int] of int: ubound, var bool: b
);
predicate pysolver_global_sequence_imp(
  array [int] of var int: x, set of int: values, int: q, int: least, int: most,
  array [int] of int: cover, array [int] of int: lbound, array [int] of int: ubound, var bool: b
);

predicate pysolver_stretch(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: shortest,
  array [int] of int: longest
);
predicate pysolver_stretch_reif(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: shortest,
  array [int] of int: longest, var bool: b
);
predicate pysolver_stretch_imp(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: shortest,
  array [int] of int: longest, var bool: b
);

predicate pysolver_stretch_cyclic(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: shortest,
  array [int] of int: longest
);
predicate pysolver_stretch_cyclic_reif(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: shortest,
  array [int] of int: longest, var bool: b
);
predicate pysolver_stretch_cyclic_imp(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: shortest,
  array [int] of int: longest, var bool: b
);

predicate pysolver_min_distance(array [int] of var int: x, int: k);
predicate pysolver_min_distance_reif(array [int] of var int: x, int: k, var bool: b);
predicate pysolver_min_distance_imp(array [int] of var int: x, int: k, var bool: b);

predicate pysolver_at_least_nvalue(var int: n, array [int] of var int: x);
predicate pysolver_at_least_nvalue_reif(var int: n, array [int] of var int: x, var bool: b);
predicate pysolver_at_least_nvalue_imp(var int: n, array [int] of var int: x, var bool: b);

predicate pysolver_at_most_nvalue(var int: n, array [int] of var int: x);
predicate pysolver_at_most_nvalue_reif(var int: n, array [int] of var int: x, var bool: b);
predicate pysolver_at_most_nvalue_imp(var int: n, array [int] of var int: x, var bool: b);

predicate pysolver_cycle(var int: n, array [int] of var int: succ, int: first);
predicate pysolver_cycle_reif(var int: n, array [int] of var int: succ, int: first, var bool: b);
predicate pysolver_cycle_imp(var int: n, array [int] of var int: succ, int: first, var bool: b);
