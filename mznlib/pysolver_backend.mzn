% The FlatZinc constraints behind pysolver.mzn. Arrays count from 1; matrices come row by row.
include "pysolver_fixed_counts.mzn";
include "pysolver_fixed_distances.mzn";
include "pysolver_fixed_successors.mzn";
include "pysolver_global_cardinality_bc_plus.mzn";

predicate pysolver_soft_all_different_var(array [int] of var int: x, var int: cost);
test pysolver_soft_all_different_var(array [int] of int: x, int: cost) =
  length(x) - card(array2set(x)) <= cost;
predicate pysolver_soft_all_different_var_reif(
  array [int] of var int: x, var int: cost, var bool: b
);

predicate pysolver_soft_all_different_dec(array [int] of var int: x, var int: cost);
test pysolver_soft_all_different_dec(array [int] of int: x, int: cost) =
  sum (i, j in index_set(x) where i < j) (x[i] = x[j]) <= cost;
predicate pysolver_soft_all_different_dec_reif(
  array [int] of var int: x, var int: cost, var bool: b
);

predicate pysolver_soft_global_cardinality_var(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, var int: cost
);
test pysolver_soft_global_cardinality_var(
  array [int] of int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, int: cost
) =
  let {
    array [int] of int: lbound_1 = array1d(lbound);
    array [int] of int: cover_1 = array1d(cover);
    array [int] of int: ubound_1 = array1d(ubound);
  } in
    max(
      sum (j in 1..length(cover)) (max(0, lbound_1[j] - pysolver_tally(x, cover_1[j]))),
      sum (j in 1..length(cover)) (max(0, pysolver_tally(x, cover_1[j]) - ubound_1[j]))
    ) <= cost;
predicate pysolver_soft_global_cardinality_var_reif(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, var int: cost, var bool: b
);

predicate pysolver_soft_global_cardinality_val(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, var int: cost
);
test pysolver_soft_global_cardinality_val(
  array [int] of int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, int: cost
) =
  let {
    array [int] of int: lbound_1 = array1d(lbound);
    array [int] of int: cover_1 = array1d(cover);
    array [int] of int: ubound_1 = array1d(ubound);
  } in
    sum (j in 1..length(cover)) (max(0, lbound_1[j] - pysolver_tally(x, cover_1[j]))) +
    sum (j in 1..length(cover)) (max(0, pysolver_tally(x, cover_1[j]) - ubound_1[j]))
    <= cost;
predicate pysolver_soft_global_cardinality_val_reif(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, var int: cost, var bool: b
);

predicate pysolver_soft_regular_var(
  array [int] of var int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F,
  var int: cost
);
test pysolver_soft_regular_var(
  array [int] of int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F, int: cost
) = pysolver_is_near_language(array1d(x), Q, S, array1d(d), q0, F, false, cost);
predicate pysolver_soft_regular_var_reif(
  array [int] of var int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F,
  var int: cost, var bool: b
);

predicate pysolver_soft_regular_edit(
  array [int] of var int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F,
  var int: cost
);
test pysolver_soft_regular_edit(
  array [int] of int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F, int: cost
) = pysolver_is_near_language(array1d(x), Q, S, array1d(d), q0, F, true, cost);
predicate pysolver_soft_regular_edit_reif(
  array [int] of var int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F,
  var int: cost, var bool: b
);

predicate pysolver_soft_same(array [int] of var int: x, array [int] of var int: y, var int: cost);
test pysolver_soft_same(array [int] of int: x, array [int] of int: y, int: cost) =
  sum (v in array2set(x)) (max(0, pysolver_tally(x, v) - pysolver_tally(y, v))) <= cost;
predicate pysolver_soft_same_reif(
  array [int] of var int: x, array [int] of var int: y, var int: cost, var bool: b
);

predicate pysolver_same(array [int] of var int: x, array [int] of var int: y);
test pysolver_same(array [int] of int: x, array [int] of int: y) =
  length(x) = length(y) /\ sort(array1d(x)) = sort(array1d(y));
predicate pysolver_same_reif(array [int] of var int: x, array [int] of var int: y, var bool: b);

predicate pysolver_cost_global_cardinality(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, array [int] of int: weight, var int: cost
);
test pysolver_cost_global_cardinality(
  array [int] of int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, array [int] of int: weight, int: cost
) =
  let {
    array [int] of int: cover_1 = array1d(cover);
    array [int] of int: lbound_1 = array1d(lbound);
    array [int] of int: ubound_1 = array1d(ubound);
    array [int] of int: x_1 = array1d(x);
    array [int] of int: weight_1 = array1d(weight);
  } in
    array2set(x) subset array2set(cover) /\
    pysolver_meets_quotas(x, cover_1, lbound_1, ubound_1) /\
    cost >= sum (i in 1..length(x), j in 1..length(cover) where x_1[i] = cover_1[j]) (
      weight_1[(i - 1) * length(cover) + j]
    );
predicate pysolver_cost_global_cardinality_reif(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, array [int] of int: weight, var int: cost, var bool: b
);

predicate pysolver_all_different_sum(
  array [int] of var int: x, array [int] of int: coefficient, var int: cost
);
test pysolver_all_different_sum(array [int] of int: x, array [int] of int: coefficient, int: cost) =
  let {
    array [int] of int: coefficient_1 = array1d(coefficient);
    array [int] of int: x_1 = array1d(x);
  } in
    card(array2set(x)) = length(x) /\
    sum (i in 1..length(x)) (coefficient_1[i] * x_1[i]) <= cost;
predicate pysolver_all_different_sum_reif(
  array [int] of var int: x, array [int] of int: coefficient, var int: cost, var bool: b
);

predicate pysolver_sum_with_inequalities(
  array [int] of var int: x, array [int] of int: left, array [int] of int: right,
  array [int] of int: gap, var int: total
);
test pysolver_sum_with_inequalities(
  array [int] of int: x, array [int] of int: left, array [int] of int: right,
  array [int] of int: gap, int: total
) =
  let {
    array [int] of int: x_1 = array1d(x);
    array [int] of int: left_1 = array1d(left);
    array [int] of int: right_1 = array1d(right);
    array [int] of int: gap_1 = array1d(gap);
  } in
    sum(x) = total /\
    forall (k in 1..length(gap)) (
      x_1[left_1[k]] - x_1[right_1[k]] <= gap_1[k]
    );
predicate pysolver_sum_with_inequalities_reif(
  array [int] of var int: x, array [int] of int: left, array [int] of int: right,
  array [int] of int: gap, var int: total, var bool: b
);

predicate pysolver_global_sequence(
  array [int] of var int: x, set of int: values, int: q, int: least, int: most,
  array [int] of int: cover, array [int] of int: lbound, array [int] of int: ubound
);
test pysolver_global_sequence(
  array [int] of int: x, set of int: values, int: q, int: least, int: most,
  array [int] of int: cover, array [int] of int: lbound, array [int] of int: ubound
) =
  let {
    array [int] of int: cover_1 = array1d(cover);
    array [int] of int: lbound_1 = array1d(lbound);
    array [int] of int: ubound_1 = array1d(ubound);
    array [int] of int: x_1 = array1d(x);
  } in
    pysolver_meets_quotas(x, cover_1, lbound_1, ubound_1) /\
    forall (i in 1..length(x) - q + 1) (
      sum (j in i..i + q - 1) (x_1[j] in values) in least..most
    );
predicate pysolver_global_sequence_reif(
  array [int] of var int: x, set of int: values, int: q, int: least, int: most,
  array [int] of int: cover, array [int] of int: lbound, array [int] of int: ubound, var bool: b
);

predicate pysolver_stretch(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: shortest,
  array [int] of int: longest
);
test pysolver_stretch(
  array [int] of int: x, array [int] of int: cover, array [int] of int: shortest,
  array [int] of int: longest
) =
  let {
    array [int] of int: cover_1 = array1d(cover);
    array [int] of int: shortest_1 = array1d(shortest);
    array [int] of int: longest_1 = array1d(longest);
  } in
    forall (j in 1..length(cover)) (
      pysolver_run_lengths([false] ++ [v = cover_1[j] | v in x])
        subset shortest_1[j]..longest_1[j]
    );
predicate pysolver_stretch_reif(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: shortest,
  array [int] of int: longest, var bool: b
);

predicate pysolver_stretch_cyclic(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: shortest,
  array [int] of int: longest
);
test pysolver_stretch_cyclic(
  array [int] of int: x, array [int] of int: cover, array [int] of int: shortest,
  array [int] of int: longest
) =
  let {
    array [int] of int: cover_1 = array1d(cover);
    array [int] of int: shortest_1 = array1d(shortest);
    array [int] of int: longest_1 = array1d(longest);
  } in
    forall (j in 1..length(cover)) (
      pysolver_run_lengths([v = cover_1[j] | v in x])
        subset shortest_1[j]..longest_1[j]
    );
predicate pysolver_stretch_cyclic_reif(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: shortest,
  array [int] of int: longest, var bool: b
);

predicate pysolver_min_distance(array [int] of var int: x, int: k);
test pysolver_min_distance(array [int] of int: x, int: k) =
  forall (i, j in index_set(x) where i < j) (abs(x[i] - x[j]) >= k);
predicate pysolver_min_distance_reif(array [int] of var int: x, int: k, var bool: b);

predicate pysolver_at_least_nvalue(var int: n, array [int] of var int: x);
test pysolver_at_least_nvalue(int: n, array [int] of int: x) = card(array2set(x)) >= n;
predicate pysolver_at_least_nvalue_reif(var int: n, array [int] of var int: x, var bool: b);

predicate pysolver_at_most_nvalue(var int: n, array [int] of var int: x);
test pysolver_at_most_nvalue(int: n, array [int] of int: x) = card(array2set(x)) <= n;
predicate pysolver_at_most_nvalue_reif(var int: n, array [int] of var int: x, var bool: b);

predicate pysolver_cycle(var int: n, array [int] of var int: succ, int: first);
test pysolver_cycle(int: n, array [int] of int: succ, int: first) =
  let { array [int] of int: next = [v - first + 1 | v in succ] } in
    array2set(next) = index_set(next) /\ n = card(array2set(pysolver_cycle_leaders(next)));
predicate pysolver_cycle_reif(var int: n, array [int] of var int: succ, int: first, var bool: b);
