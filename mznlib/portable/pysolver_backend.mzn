% Takes the place of ../pysolver_backend.mzn, and decomposes what that one passes to the solver.

predicate pysolver_soft_all_different_var(array [int] of var int: x, var int: cost) =
  soft_all_different_var_decomposition(x, cost);

predicate pysolver_soft_all_different_dec(array [int] of var int: x, var int: cost) =
  soft_all_different_dec_decomposition(x, cost);

predicate pysolver_soft_global_cardinality_var(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, var int: cost
) =
  soft_global_cardinality_var_decomposition(x, cover, lbound, ubound, cost);

predicate pysolver_soft_global_cardinality_val(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, var int: cost
) =
  soft_global_cardinality_val_decomposition(x, cover, lbound, ubound, cost);

predicate pysolver_soft_regular_var(
  array [int] of var int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F,
  var int: cost
) =
  soft_regular_var_decomposition(x, Q, S, array2d(1..Q, 1..S, d), q0, F, cost);

predicate pysolver_soft_regular_edit(
  array [int] of var int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F,
  var int: cost
) =
  soft_regular_edit_decomposition(x, Q, S, array2d(1..Q, 1..S, d), q0, F, cost);

predicate pysolver_soft_same(array [int] of var int: x, array [int] of var int: y, var int: cost) =
  soft_same_decomposition(x, y, cost);

predicate pysolver_same(array [int] of var int: x, array [int] of var int: y) =
  same_decomposition(x, y);

predicate pysolver_cost_global_cardinality(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, array [int] of int: weight, var int: cost
) =
  cost_global_cardinality_decomposition(
    x, cover, lbound, ubound, array2d(index_set(x), index_set(cover), weight), cost
  );

predicate pysolver_all_different_sum(
  array [int] of var int: x, array [int] of int: coefficient, var int: cost
) =
  all_different_sum_decomposition(x, coefficient, cost);

predicate pysolver_sum_with_inequalities(
  array [int] of var int: x, array [int] of int: left, array [int] of int: right,
  array [int] of int: gap, var int: total
) =
  sum_with_inequalities_decomposition(x, left, right, gap, total);

predicate pysolver_global_sequence(
  array [int] of var int: x, set of int: values, int: q, int: least, int: most,
  array [int] of int: cover, array [int] of int: lbound, array [int] of int: ubound
) =
  global_sequence_decomposition(x, values, q, least, most, cover, lbound, ubound);

predicate pysolver_stretch(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: shortest,
  array [int] of int: longest
) =
  stretch_decomposition(x, cover, shortest, longest);

predicate pysolver_stretch_cyclic(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: shortest,
  array [int] of int: longest
) =
  stretch_cyclic_decomposition(x, cover, shortest, longest);

predicate pysolver_min_distance(array [int] of var int: x, int: k) =
  min_distance_decomposition(x, k);

predicate pysolver_at_least_nvalue(var int: n, array [int] of var int: x) =
  at_least_nvalue_decomposition(n, x);

predicate pysolver_at_most_nvalue(var int: n, array [int] of var int: x) =
  at_most_nvalue_decomposition(n, x);

predicate pysolver_cycle(var int: n, array [int] of var int: succ, int: first) =
  cycle_decomposition(n, array1d(first..first + length(succ) - 1, succ));

predicate pysolver_global_cardinality_bc_plus(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound
) =
  pysolver_occurrences_within(x, cover, lbound, ubound);
