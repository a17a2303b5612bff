% MiniZinc takes some contexts for positive that are not, and half reification then admits false
% solutions: 2.6.4 in `count([x < y \/ p, q]) >= z -> r`, and 2.10 in `b -> xorall([x > 0, y > 0])`.
% So each half reification that the compiler chooses is a full one here, while a call of an `_imp`
% predicate that a model spells out is an implication.
%
% Declaring the guard a `var int` tells the two apart. The type checker coerces the guard of a call
% in the model, and never sees the calls that the compiler writes, whose guard stays a Boolean.
% From 2.8.6 the compiler mostly takes the `_reif` form by itself, because that matches better.

% The Boolean to reify into. Calls in the model each need their own, even with the same guard.
function var bool: pysolver_truth(var bool: b) = b;
function var bool: pysolver_truth(var int: b) :: promise_total :: no_cse =
  let { var bool: holds; constraint b >= 1 -> holds; } in holds;

predicate fzn_all_different_int_reif(array [int] of var int: xs, var bool: b);
predicate fzn_all_different_int_imp(array [int] of var int: xs, var int: b) =
  fzn_all_different_int_reif(xs, pysolver_truth(b));
predicate fzn_all_equal_int_reif(array [int] of var int: xs, var bool: b);
predicate fzn_all_equal_int_imp(array [int] of var int: xs, var int: b) =
  fzn_all_equal_int_reif(xs, pysolver_truth(b));
predicate fzn_alldifferent_except_reif(array [int] of var int: xs, set of int: except, var bool: b);
predicate fzn_alldifferent_except_imp(array [int] of var int: xs, set of int: except, var int: b) =
  fzn_alldifferent_except_reif(xs, except, pysolver_truth(b));
predicate fzn_among_reif(var int: n, array [int] of var int: xs, set of int: values, var bool: b);
predicate fzn_among_imp(var int: n, array [int] of var int: xs, set of int: values, var int: b) =
  fzn_among_reif(n, xs, values, pysolver_truth(b));
predicate pysolver_arg_max_bool_reif(
  array [int] of var bool: xs, int: first, var int: idx, var bool: b
);
predicate pysolver_arg_max_bool_imp(
  array [int] of var bool: xs, int: first, var int: idx, var int: b
) = pysolver_arg_max_bool_reif(xs, first, idx, pysolver_truth(b));
predicate pysolver_arg_max_bool_opt_reif(
  array [int] of var bool: present, array [int] of var bool: xs, int: first, var int: idx,
  var bool: b
);
predicate pysolver_arg_max_bool_opt_imp(
  array [int] of var bool: present, array [int] of var bool: xs, int: first, var int: idx,
  var int: b
) = pysolver_arg_max_bool_opt_reif(present, xs, first, idx, pysolver_truth(b));
predicate pysolver_arg_max_int_reif(
  array [int] of var int: xs, int: first, var int: idx, var bool: b
);
predicate pysolver_arg_max_int_imp(
  array [int] of var int: xs, int: first, var int: idx, var int: b
) = pysolver_arg_max_int_reif(xs, first, idx, pysolver_truth(b));
predicate pysolver_arg_max_int_opt_reif(
  array [int] of var bool: present, array [int] of var int: xs, int: first, var int: idx,
  var bool: b
);
predicate pysolver_arg_max_int_opt_imp(
  array [int] of var bool: present, array [int] of var int: xs, int: first, var int: idx, var int: b
) = pysolver_arg_max_int_opt_reif(present, xs, first, idx, pysolver_truth(b));
predicate pysolver_arg_min_bool_reif(
  array [int] of var bool: xs, int: first, var int: idx, var bool: b
);
predicate pysolver_arg_min_bool_imp(
  array [int] of var bool: xs, int: first, var int: idx, var int: b
) = pysolver_arg_min_bool_reif(xs, first, idx, pysolver_truth(b));
predicate pysolver_arg_min_bool_opt_reif(
  array [int] of var bool: present, array [int] of var bool: xs, int: first, var int: idx,
  var bool: b
);
predicate pysolver_arg_min_bool_opt_imp(
  array [int] of var bool: present, array [int] of var bool: xs, int: first, var int: idx,
  var int: b
) = pysolver_arg_min_bool_opt_reif(present, xs, first, idx, pysolver_truth(b));
predicate pysolver_arg_min_int_reif(
  array [int] of var int: xs, int: first, var int: idx, var bool: b
);
predicate pysolver_arg_min_int_imp(
  array [int] of var int: xs, int: first, var int: idx, var int: b
) = pysolver_arg_min_int_reif(xs, first, idx, pysolver_truth(b));
predicate pysolver_arg_min_int_opt_reif(
  array [int] of var bool: present, array [int] of var int: xs, int: first, var int: idx,
  var bool: b
);
predicate pysolver_arg_min_int_opt_imp(
  array [int] of var bool: present, array [int] of var int: xs, int: first, var int: idx, var int: b
) = pysolver_arg_min_int_opt_reif(present, xs, first, idx, pysolver_truth(b));
predicate pysolver_bin_packing_capa_reif(
  array [int] of int: capacity, int: first, array [int] of var int: bin,
  array [int] of int: weight, var bool: b
);
predicate pysolver_bin_packing_capa_imp(
  array [int] of int: capacity, int: first, array [int] of var int: bin, array [int] of int: weight,
  var int: b
) = pysolver_bin_packing_capa_reif(capacity, first, bin, weight, pysolver_truth(b));
predicate pysolver_bin_packing_load_reif(
  array [int] of var int: load, int: first, array [int] of var int: bin,
  array [int] of int: weight, var bool: b
);
predicate pysolver_bin_packing_load_imp(
  array [int] of var int: load, int: first, array [int] of var int: bin, array [int] of int: weight,
  var int: b
) = pysolver_bin_packing_load_reif(load, first, bin, weight, pysolver_truth(b));
predicate fzn_bin_packing_reif(
  int: capacity, array [int] of var int: bin, array [int] of int: weight, var bool: b
);
predicate fzn_bin_packing_imp(
  int: capacity, array [int] of var int: bin, array [int] of int: weight, var int: b
) = fzn_bin_packing_reif(capacity, bin, weight, pysolver_truth(b));
predicate pysolver_circuit_opt_reif(
  array [int] of var bool: present, array [int] of var int: xs, int: first, var bool: b
);
predicate pysolver_circuit_opt_imp(
  array [int] of var bool: present, array [int] of var int: xs, int: first, var int: b
) = pysolver_circuit_opt_reif(present, xs, first, pysolver_truth(b));
predicate pysolver_circuit_reif(array [int] of var int: xs, int: first, var bool: b);
predicate pysolver_circuit_imp(array [int] of var int: xs, int: first, var int: b) =
  pysolver_circuit_reif(xs, first, pysolver_truth(b));
predicate pysolver_cost_mdd_reif(
  array [int] of var int: xs, array [int] of int: level, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: to, array [int] of int: cost,
  var int: total_cost, var bool: b
);
predicate pysolver_cost_mdd_imp(
  array [int] of var int: xs, array [int] of int: level, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: to, array [int] of int: cost,
  var int: total_cost, var int: b
) = pysolver_cost_mdd_reif(xs, level, from, label, to, cost, total_cost, pysolver_truth(b));
predicate pysolver_cost_regular_reif(
  array [int] of var int: xs, int: Q, int: first, array [int] of int: d, int: q0, set of int: F,
  array [int] of int: cost, var int: total_cost, var bool: b
);
predicate pysolver_cost_regular_imp(
  array [int] of var int: xs, int: Q, int: first, array [int] of int: d, int: q0, set of int: F,
  array [int] of int: cost, var int: total_cost, var int: b
) = pysolver_cost_regular_reif(xs, Q, first, d, q0, F, cost, total_cost, pysolver_truth(b));
predicate fzn_count_eq_bool_reif(
  array [int] of var bool: xs, var bool: value, var int: n, var bool: b
);
predicate fzn_count_eq_bool_imp(
  array [int] of var bool: xs, var bool: value, var int: n, var int: b
) = fzn_count_eq_bool_reif(xs, value, n, pysolver_truth(b));
predicate fzn_count_eq_reif(array [int] of var int: xs, var int: value, var int: n, var bool: b);
predicate fzn_count_eq_imp(array [int] of var int: xs, var int: value, var int: n, var int: b) =
  fzn_count_eq_reif(xs, value, n, pysolver_truth(b));
predicate fzn_count_geq_bool_reif(
  array [int] of var bool: xs, var bool: value, var int: n, var bool: b
);
predicate fzn_count_geq_bool_imp(
  array [int] of var bool: xs, var bool: value, var int: n, var int: b
) = fzn_count_geq_bool_reif(xs, value, n, pysolver_truth(b));
predicate fzn_count_geq_reif(array [int] of var int: xs, var int: value, var int: n, var bool: b);
predicate fzn_count_geq_imp(array [int] of var int: xs, var int: value, var int: n, var int: b) =
  fzn_count_geq_reif(xs, value, n, pysolver_truth(b));
predicate fzn_count_gt_bool_reif(
  array [int] of var bool: xs, var bool: value, var int: n, var bool: b
);
predicate fzn_count_gt_bool_imp(
  array [int] of var bool: xs, var bool: value, var int: n, var int: b
) = fzn_count_gt_bool_reif(xs, value, n, pysolver_truth(b));
predicate fzn_count_gt_reif(array [int] of var int: xs, var int: value, var int: n, var bool: b);
predicate fzn_count_gt_imp(array [int] of var int: xs, var int: value, var int: n, var int: b) =
  fzn_count_gt_reif(xs, value, n, pysolver_truth(b));
predicate fzn_count_leq_bool_reif(
  array [int] of var bool: xs, var bool: value, var int: n, var bool: b
);
predicate fzn_count_leq_bool_imp(
  array [int] of var bool: xs, var bool: value, var int: n, var int: b
) = fzn_count_leq_bool_reif(xs, value, n, pysolver_truth(b));
predicate fzn_count_leq_reif(array [int] of var int: xs, var int: value, var int: n, var bool: b);
predicate fzn_count_leq_imp(array [int] of var int: xs, var int: value, var int: n, var int: b) =
  fzn_count_leq_reif(xs, value, n, pysolver_truth(b));
predicate fzn_count_lt_bool_reif(
  array [int] of var bool: xs, var bool: value, var int: n, var bool: b
);
predicate fzn_count_lt_bool_imp(
  array [int] of var bool: xs, var bool: value, var int: n, var int: b
) = fzn_count_lt_bool_reif(xs, value, n, pysolver_truth(b));
predicate fzn_count_lt_reif(array [int] of var int: xs, var int: value, var int: n, var bool: b);
predicate fzn_count_lt_imp(array [int] of var int: xs, var int: value, var int: n, var int: b) =
  fzn_count_lt_reif(xs, value, n, pysolver_truth(b));
predicate fzn_count_neq_bool_reif(
  array [int] of var bool: xs, var bool: value, var int: n, var bool: b
);
predicate fzn_count_neq_bool_imp(
  array [int] of var bool: xs, var bool: value, var int: n, var int: b
) = fzn_count_neq_bool_reif(xs, value, n, pysolver_truth(b));
predicate fzn_count_neq_reif(array [int] of var int: xs, var int: value, var int: n, var bool: b);
predicate fzn_count_neq_imp(array [int] of var int: xs, var int: value, var int: n, var int: b) =
  fzn_count_neq_reif(xs, value, n, pysolver_truth(b));
predicate pysolver_cumulative_opt_reif(
  array [int] of var int: start, array [int] of var int: duration,
  array [int] of var int: resource, array [int] of var bool: present, var int: capacity,
  var bool: bb
);
predicate pysolver_cumulative_opt_imp(
  array [int] of var int: start, array [int] of var int: duration, array [int] of var int: resource,
  array [int] of var bool: present, var int: capacity, var int: bb
) = pysolver_cumulative_opt_reif(start, duration, resource, present, capacity, pysolver_truth(bb));
predicate fzn_cumulative_reif(
  array [int] of var int: start, array [int] of var int: duration,
  array [int] of var int: resource, var int: capacity, var bool: bb
);
predicate fzn_cumulative_imp(
  array [int] of var int: start, array [int] of var int: duration, array [int] of var int: resource,
  var int: capacity, var int: bb
) = fzn_cumulative_reif(start, duration, resource, capacity, pysolver_truth(bb));
predicate fzn_cumulatives_reif(
  array [int] of var int: start, array [int] of var int: duration,
  array [int] of var int: resource, array [int] of var int: machine,
  array [int] of var int: bound, bool: is_upper_bound, int: min_machine, var bool: b
);
predicate fzn_cumulatives_imp(
  array [int] of var int: start, array [int] of var int: duration, array [int] of var int: resource,
  array [int] of var int: machine, array [int] of var int: bound, bool: is_upper_bound,
  int: min_machine, var int: b
) =
  fzn_cumulatives_reif(
    start, duration, resource, machine, bound, is_upper_bound, min_machine, pysolver_truth(b)
  );
predicate pysolver_diffn_k_reif(
  int: axes, array [int] of var int: origins, array [int] of var int: sizes, var bool: b
);
predicate pysolver_diffn_k_imp(
  int: axes, array [int] of var int: origins, array [int] of var int: sizes, var int: b
) = pysolver_diffn_k_reif(axes, origins, sizes, pysolver_truth(b));
predicate pysolver_diffn_nonstrict_k_reif(
  int: axes, array [int] of var int: origins, array [int] of var int: sizes, var bool: b
);
predicate pysolver_diffn_nonstrict_k_imp(
  int: axes, array [int] of var int: origins, array [int] of var int: sizes, var int: b
) = pysolver_diffn_nonstrict_k_reif(axes, origins, sizes, pysolver_truth(b));
predicate fzn_diffn_nonstrict_reif(
  array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx,
  array [int] of var int: dy, var bool: b
);
predicate fzn_diffn_nonstrict_imp(
  array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx,
  array [int] of var int: dy, var int: b
) = fzn_diffn_nonstrict_reif(x, y, dx, dy, pysolver_truth(b));
predicate fzn_diffn_reif(
  array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx,
  array [int] of var int: dy, var bool: b
);
predicate fzn_diffn_imp(
  array [int] of var int: x, array [int] of var int: y, array [int] of var int: dx,
  array [int] of var int: dy, var int: b
) = fzn_diffn_reif(x, y, dx, dy, pysolver_truth(b));
predicate pysolver_disjunctive_opt_reif(
  array [int] of var int: start, array [int] of var int: duration,
  array [int] of var bool: present, var bool: b
);
predicate pysolver_disjunctive_opt_imp(
  array [int] of var int: start, array [int] of var int: duration, array [int] of var bool: present,
  var int: b
) = pysolver_disjunctive_opt_reif(start, duration, present, pysolver_truth(b));
predicate fzn_disjunctive_reif(
  array [int] of var int: start, array [int] of var int: duration, var bool: b
);
predicate fzn_disjunctive_imp(
  array [int] of var int: start, array [int] of var int: duration, var int: b
) = fzn_disjunctive_reif(start, duration, pysolver_truth(b));
predicate pysolver_disjunctive_strict_opt_reif(
  array [int] of var int: start, array [int] of var int: duration,
  array [int] of var bool: present, var bool: b
);
predicate pysolver_disjunctive_strict_opt_imp(
  array [int] of var int: start, array [int] of var int: duration, array [int] of var bool: present,
  var int: b
) = pysolver_disjunctive_strict_opt_reif(start, duration, present, pysolver_truth(b));
predicate fzn_disjunctive_strict_reif(
  array [int] of var int: start, array [int] of var int: duration, var bool: b
);
predicate fzn_disjunctive_strict_imp(
  array [int] of var int: start, array [int] of var int: duration, var int: b
) = fzn_disjunctive_strict_reif(start, duration, pysolver_truth(b));
predicate fzn_global_cardinality_closed_reif(
  array [int] of var int: xs, array [int] of int: cover, array [int] of var int: count,
  var bool: b
);
predicate fzn_global_cardinality_closed_imp(
  array [int] of var int: xs, array [int] of int: cover, array [int] of var int: count, var int: b
) = fzn_global_cardinality_closed_reif(xs, cover, count, pysolver_truth(b));
predicate fzn_global_cardinality_low_up_closed_reif(
  array [int] of var int: xs, array [int] of int: cover, array [int] of int: lower_bound,
  array [int] of int: upper_bound, var bool: b
);
predicate fzn_global_cardinality_low_up_closed_imp(
  array [int] of var int: xs, array [int] of int: cover, array [int] of int: lower_bound,
  array [int] of int: upper_bound, var int: b
) =
  fzn_global_cardinality_low_up_closed_reif(xs, cover, lower_bound, upper_bound, pysolver_truth(b));
predicate fzn_global_cardinality_low_up_reif(
  array [int] of var int: xs, array [int] of int: cover, array [int] of int: lower_bound,
  array [int] of int: upper_bound, var bool: b
);
predicate fzn_global_cardinality_low_up_imp(
  array [int] of var int: xs, array [int] of int: cover, array [int] of int: lower_bound,
  array [int] of int: upper_bound, var int: b
) = fzn_global_cardinality_low_up_reif(xs, cover, lower_bound, upper_bound, pysolver_truth(b));
predicate fzn_global_cardinality_reif(
  array [int] of var int: xs, array [int] of int: cover, array [int] of var int: count,
  var bool: b
);
predicate fzn_global_cardinality_imp(
  array [int] of var int: xs, array [int] of int: cover, array [int] of var int: count, var int: b
) = fzn_global_cardinality_reif(xs, cover, count, pysolver_truth(b));
predicate fzn_increasing_bool_reif(array [int] of var bool: xs, var bool: b);
predicate fzn_increasing_bool_imp(array [int] of var bool: xs, var int: b) =
  fzn_increasing_bool_reif(xs, pysolver_truth(b));
predicate fzn_increasing_int_reif(array [int] of var int: xs, var bool: b);
predicate fzn_increasing_int_imp(array [int] of var int: xs, var int: b) =
  fzn_increasing_int_reif(xs, pysolver_truth(b));
predicate pysolver_inverse_in_range_reif(
  array [int] of var int: xs, int: xs_first, array [int] of var int: ys, int: ys_first,
  var bool: b
);
predicate pysolver_inverse_in_range_imp(
  array [int] of var int: xs, int: xs_first, array [int] of var int: ys, int: ys_first, var int: b
) = pysolver_inverse_in_range_reif(xs, xs_first, ys, ys_first, pysolver_truth(b));
predicate pysolver_inverse_reif(
  array [int] of var int: f, int: f_first, array [int] of var int: invf, int: invf_first,
  var bool: b
);
predicate pysolver_inverse_imp(
  array [int] of var int: f, int: f_first, array [int] of var int: invf, int: invf_first, var int: b
) = pysolver_inverse_reif(f, f_first, invf, invf_first, pysolver_truth(b));
predicate fzn_lex_less_bool_reif(
  array [int] of var bool: xs, array [int] of var bool: ys, var bool: c
);
predicate fzn_lex_less_bool_imp(
  array [int] of var bool: xs, array [int] of var bool: ys, var int: c
) = fzn_lex_less_bool_reif(xs, ys, pysolver_truth(c));
predicate fzn_lex_less_int_reif(
  array [int] of var int: xs, array [int] of var int: ys, var bool: c
);
predicate fzn_lex_less_int_imp(array [int] of var int: xs, array [int] of var int: ys, var int: c) =
  fzn_lex_less_int_reif(xs, ys, pysolver_truth(c));
predicate fzn_lex_lesseq_bool_reif(
  array [int] of var bool: xs, array [int] of var bool: ys, var bool: c
);
predicate fzn_lex_lesseq_bool_imp(
  array [int] of var bool: xs, array [int] of var bool: ys, var int: c
) = fzn_lex_lesseq_bool_reif(xs, ys, pysolver_truth(c));
predicate fzn_lex_lesseq_int_reif(
  array [int] of var int: xs, array [int] of var int: ys, var bool: c
);
predicate fzn_lex_lesseq_int_imp(
  array [int] of var int: xs, array [int] of var int: ys, var int: c
) = fzn_lex_lesseq_int_reif(xs, ys, pysolver_truth(c));
predicate pysolver_mdd_reif(
  array [int] of var int: xs, array [int] of int: level, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: to, var bool: b
);
predicate pysolver_mdd_imp(
  array [int] of var int: xs, array [int] of int: level, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: to, var int: b
) = pysolver_mdd_reif(xs, level, from, label, to, pysolver_truth(b));
predicate fzn_member_bool_reif(array [int] of var bool: x, var bool: y, var bool: b);
predicate fzn_member_bool_imp(array [int] of var bool: x, var bool: y, var int: b) =
  fzn_member_bool_reif(x, y, pysolver_truth(b));
predicate fzn_member_int_reif(array [int] of var int: x, var int: y, var bool: b);
predicate fzn_member_int_imp(array [int] of var int: x, var int: y, var int: b) =
  fzn_member_int_reif(x, y, pysolver_truth(b));
predicate fzn_nvalue_reif(var int: n, array [int] of var int: xs, var bool: b);
predicate fzn_nvalue_imp(var int: n, array [int] of var int: xs, var int: b) =
  fzn_nvalue_reif(n, xs, pysolver_truth(b));
predicate pysolver_regular_nfa_reif(
  array [int] of var int: xs, int: Q, int: first, array [int] of set of int: d, int: q0,
  set of int: F, var bool: b
);
predicate pysolver_regular_nfa_imp(
  array [int] of var int: xs, int: Q, int: first, array [int] of set of int: d, int: q0,
  set of int: F, var int: b
) = pysolver_regular_nfa_reif(xs, Q, first, d, q0, F, pysolver_truth(b));
predicate pysolver_regular_reif(
  array [int] of var int: xs, int: Q, int: first, array [int] of int: d, int: q0, set of int: F,
  var bool: b
);
predicate pysolver_regular_imp(
  array [int] of var int: xs, int: Q, int: first, array [int] of int: d, int: q0, set of int: F,
  var int: b
) = pysolver_regular_reif(xs, Q, first, d, q0, F, pysolver_truth(b));
predicate fzn_seq_precede_chain_int_reif(array [int] of var int: xs, var bool: b);
predicate fzn_seq_precede_chain_int_imp(array [int] of var int: xs, var int: b) =
  fzn_seq_precede_chain_int_reif(xs, pysolver_truth(b));
predicate fzn_sliding_sum_reif(
  int: low, int: up, int: window_size, array [int] of var int: xs, var bool: b
);
predicate fzn_sliding_sum_imp(
  int: low, int: up, int: window_size, array [int] of var int: xs, var int: b
) = fzn_sliding_sum_reif(low, up, window_size, xs, pysolver_truth(b));
predicate fzn_sort_reif(array [int] of var int: xs, array [int] of var int: ys, var bool: b);
predicate fzn_sort_imp(array [int] of var int: xs, array [int] of var int: ys, var int: b) =
  fzn_sort_reif(xs, ys, pysolver_truth(b));
predicate fzn_strictly_increasing_bool_reif(array [int] of var bool: xs, var bool: b);
predicate fzn_strictly_increasing_bool_imp(array [int] of var bool: xs, var int: b) =
  fzn_strictly_increasing_bool_reif(xs, pysolver_truth(b));
predicate fzn_strictly_increasing_int_reif(array [int] of var int: xs, var bool: b);
predicate fzn_strictly_increasing_int_imp(array [int] of var int: xs, var int: b) =
  fzn_strictly_increasing_int_reif(xs, pysolver_truth(b));
predicate pysolver_subcircuit_reif(array [int] of var int: xs, int: first, var bool: b);
predicate pysolver_subcircuit_imp(array [int] of var int: xs, int: first, var int: b) =
  pysolver_subcircuit_reif(xs, first, pysolver_truth(b));
predicate pysolver_symmetric_all_different_reif(
  array [int] of var int: xs, int: xs_first, var bool: b
);
predicate pysolver_symmetric_all_different_imp(
  array [int] of var int: xs, int: xs_first, var int: b
) = pysolver_symmetric_all_different_reif(xs, xs_first, pysolver_truth(b));
predicate pysolver_table_bool_reif(
  array [int] of var bool: xs, array [int] of bool: cells, var bool: b
);
predicate pysolver_table_bool_imp(
  array [int] of var bool: xs, array [int] of bool: cells, var int: b
) = pysolver_table_bool_reif(xs, cells, pysolver_truth(b));
predicate pysolver_table_opt_reif(
  array [int] of var bool: present, array [int] of var int: xs, array [int] of bool: given,
  array [int] of int: cells, var bool: b
);
predicate pysolver_table_opt_imp(
  array [int] of var bool: present, array [int] of var int: xs, array [int] of bool: given,
  array [int] of int: cells, var int: b
) = pysolver_table_opt_reif(present, xs, given, cells, pysolver_truth(b));
predicate pysolver_table_int_reif(
  array [int] of var int: xs, array [int] of int: cells, var bool: b
);
predicate pysolver_table_int_imp(
  array [int] of var int: xs, array [int] of int: cells, var int: b
) = pysolver_table_int_reif(xs, cells, pysolver_truth(b));
predicate fzn_value_precede_chain_int_reif(
  array [int] of int: order, array [int] of var int: xs, var bool: b
);
predicate fzn_value_precede_chain_int_imp(
  array [int] of int: order, array [int] of var int: xs, var int: b
) = fzn_value_precede_chain_int_reif(order, xs, pysolver_truth(b));
predicate fzn_value_precede_int_reif(
  int: before, int: after, array [int] of var int: xs, var bool: b
);
predicate fzn_value_precede_int_imp(
  int: before, int: after, array [int] of var int: xs, var int: b
) = fzn_value_precede_int_reif(before, after, xs, pysolver_truth(b));
predicate pysolver_arg_sort_reif(
  array [int] of var int: xs, int: first, array [int] of var int: permutation, var bool: b
);
predicate pysolver_arg_sort_imp(
  array [int] of var int: xs, int: first, array [int] of var int: permutation, var int: b
) = pysolver_arg_sort_reif(xs, first, permutation, pysolver_truth(b));
predicate pysolver_soft_all_different_var_reif(
  array [int] of var int: x, var int: cost, var bool: b
);
predicate pysolver_soft_all_different_var_imp(
  array [int] of var int: x, var int: cost, var int: b
) = pysolver_soft_all_different_var_reif(x, cost, pysolver_truth(b));
predicate pysolver_soft_all_different_dec_reif(
  array [int] of var int: x, var int: cost, var bool: b
);
predicate pysolver_soft_all_different_dec_imp(
  array [int] of var int: x, var int: cost, var int: b
) = pysolver_soft_all_different_dec_reif(x, cost, pysolver_truth(b));
predicate pysolver_soft_global_cardinality_var_reif(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, var int: cost, var bool: b
);
predicate pysolver_soft_global_cardinality_var_imp(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, var int: cost, var int: b
) = pysolver_soft_global_cardinality_var_reif(x, cover, lbound, ubound, cost, pysolver_truth(b));
predicate pysolver_soft_global_cardinality_val_reif(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, var int: cost, var bool: b
);
predicate pysolver_soft_global_cardinality_val_imp(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, var int: cost, var int: b
) = pysolver_soft_global_cardinality_val_reif(x, cover, lbound, ubound, cost, pysolver_truth(b));
predicate pysolver_soft_regular_var_reif(
  array [int] of var int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F,
  var int: cost, var bool: b
);
predicate pysolver_soft_regular_var_imp(
  array [int] of var int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F,
  var int: cost, var int: b
) = pysolver_soft_regular_var_reif(x, Q, S, d, q0, F, cost, pysolver_truth(b));
predicate pysolver_soft_regular_edit_reif(
  array [int] of var int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F,
  var int: cost, var bool: b
);
predicate pysolver_soft_regular_edit_imp(
  array [int] of var int: x, int: Q, int: S, array [int] of int: d, int: q0, set of int: F,
  var int: cost, var int: b
) = pysolver_soft_regular_edit_reif(x, Q, S, d, q0, F, cost, pysolver_truth(b));
predicate pysolver_soft_same_reif(
  array [int] of var int: x, array [int] of var int: y, var int: cost, var bool: b
);
predicate pysolver_soft_same_imp(
  array [int] of var int: x, array [int] of var int: y, var int: cost, var int: b
) = pysolver_soft_same_reif(x, y, cost, pysolver_truth(b));
predicate pysolver_same_reif(array [int] of var int: x, array [int] of var int: y, var bool: b);
predicate pysolver_same_imp(array [int] of var int: x, array [int] of var int: y, var int: b) =
  pysolver_same_reif(x, y, pysolver_truth(b));
predicate pysolver_cost_global_cardinality_reif(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, array [int] of int: weight, var int: cost, var bool: b
);
predicate pysolver_cost_global_cardinality_imp(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound,
  array [int] of int: ubound, array [int] of int: weight, var int: cost, var int: b
) =
  pysolver_cost_global_cardinality_reif(x, cover, lbound, ubound, weight, cost, pysolver_truth(b));
predicate pysolver_all_different_sum_reif(
  array [int] of var int: x, array [int] of int: coefficient, var int: cost, var bool: b
);
predicate pysolver_all_different_sum_imp(
  array [int] of var int: x, array [int] of int: coefficient, var int: cost, var int: b
) = pysolver_all_different_sum_reif(x, coefficient, cost, pysolver_truth(b));
predicate pysolver_sum_with_inequalities_reif(
  array [int] of var int: x, array [int] of int: left, array [int] of int: right,
  array [int] of int: gap, var int: total, var bool: b
);
predicate pysolver_sum_with_inequalities_imp(
  array [int] of var int: x, array [int] of int: left, array [int] of int: right,
  array [int] of int: gap, var int: total, var int: b
) = pysolver_sum_with_inequalities_reif(x, left, right, gap, total, pysolver_truth(b));
predicate pysolver_global_sequence_reif(
  array [int] of var int: x, set of int: values, int: q, int: least, int: most,
  array [int] of int: cover, array [int] of int: lbound, array [int] of int: ubound, var bool: b
);
predicate pysolver_global_sequence_imp(
  array [int] of var int: x, set of int: values, int: q, int: least, int: most,
  array [int] of int: cover, array [int] of int: lbound, array [int] of int: ubound, var int: b
) =
  pysolver_global_sequence_reif(
    x, values, q, least, most, cover, lbound, ubound, pysolver_truth(b)
  );
predicate pysolver_stretch_reif(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: shortest,
  array [int] of int: longest, var bool: b
);
predicate pysolver_stretch_imp(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: shortest,
  array [int] of int: longest, var int: b
) = pysolver_stretch_reif(x, cover, shortest, longest, pysolver_truth(b));
predicate pysolver_stretch_cyclic_reif(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: shortest,
  array [int] of int: longest, var bool: b
);
predicate pysolver_stretch_cyclic_imp(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: shortest,
  array [int] of int: longest, var int: b
) = pysolver_stretch_cyclic_reif(x, cover, shortest, longest, pysolver_truth(b));
predicate pysolver_min_distance_reif(array [int] of var int: x, int: k, var bool: b);
predicate pysolver_min_distance_imp(array [int] of var int: x, int: k, var int: b) =
  pysolver_min_distance_reif(x, k, pysolver_truth(b));
predicate pysolver_at_least_nvalue_reif(var int: n, array [int] of var int: x, var bool: b);
predicate pysolver_at_least_nvalue_imp(var int: n, array [int] of var int: x, var int: b) =
  pysolver_at_least_nvalue_reif(n, x, pysolver_truth(b));
predicate pysolver_at_most_nvalue_reif(var int: n, array [int] of var int: x, var bool: b);
predicate pysolver_at_most_nvalue_imp(var int: n, array [int] of var int: x, var int: b) =
  pysolver_at_most_nvalue_reif(n, x, pysolver_truth(b));
predicate pysolver_cycle_reif(var int: n, array [int] of var int: succ, int: first, var bool: b);
predicate pysolver_cycle_imp(var int: n, array [int] of var int: succ, int: first, var int: b) =
  pysolver_cycle_reif(n, succ, first, pysolver_truth(b));
predicate pysolver_global_cardinality_bc_plus_reif(
  array [int] of var int: xs, array [int] of int: cover, array [int] of int: lower_bound,
  array [int] of int: upper_bound, var bool: b
);
predicate pysolver_global_cardinality_bc_plus_imp(
  array [int] of var int: xs, array [int] of int: cover, array [int] of int: lower_bound,
  array [int] of int: upper_bound, var int: b
) =
  pysolver_global_cardinality_bc_plus_reif(xs, cover, lower_bound, upper_bound, pysolver_truth(b));
predicate pysolver_increasing_opt_reif(
  array [int] of var bool: present, array [int] of var int: xs, var bool: b
);
predicate pysolver_increasing_opt_imp(
  array [int] of var bool: present, array [int] of var int: xs, var int: b
) = pysolver_increasing_opt_reif(present, xs, pysolver_truth(b));
predicate pysolver_strictly_increasing_opt_reif(
  array [int] of var bool: present, array [int] of var int: xs, var bool: b
);
predicate pysolver_strictly_increasing_opt_imp(
  array [int] of var bool: present, array [int] of var int: xs, var int: b
) = pysolver_strictly_increasing_opt_reif(present, xs, pysolver_truth(b));
predicate pysolver_value_precede_chain_opt_reif(
  array [int] of int: order, array [int] of var bool: present, array [int] of var int: xs,
  var bool: b
);
predicate pysolver_value_precede_chain_opt_imp(
  array [int] of int: order, array [int] of var bool: present, array [int] of var int: xs,
  var int: b
) = pysolver_value_precede_chain_opt_reif(order, present, xs, pysolver_truth(b));
predicate int_eq_imp(var int: x, var int: y, var int: b) = int_eq_reif(x, y, pysolver_truth(b));
predicate int_ne_imp(var int: x, var int: y, var int: b) = int_ne_reif(x, y, pysolver_truth(b));
predicate int_le_imp(var int: x, var int: y, var int: b) = int_le_reif(x, y, pysolver_truth(b));
predicate int_lt_imp(var int: x, var int: y, var int: b) = int_lt_reif(x, y, pysolver_truth(b));
predicate int_lin_eq_imp(array [int] of int: as, array [int] of var int: xs, int: y, var int: b) =
  int_lin_eq_reif(as, xs, y, pysolver_truth(b));
predicate int_lin_ne_imp(array [int] of int: as, array [int] of var int: xs, int: y, var int: b) =
  int_lin_ne_reif(as, xs, y, pysolver_truth(b));
predicate int_lin_le_imp(array [int] of int: as, array [int] of var int: xs, int: y, var int: b) =
  int_lin_le_reif(as, xs, y, pysolver_truth(b));
predicate set_in_imp(var int: x, var set of int: s, var int: b) =
  set_in_reif(x, s, pysolver_truth(b));
predicate bool_eq_imp(var bool: x, var bool: y, var int: b) = bool_eq_reif(x, y, pysolver_truth(b));
predicate bool_le_imp(var bool: x, var bool: y, var int: b) = bool_le_reif(x, y, pysolver_truth(b));
predicate bool_lt_imp(var bool: x, var bool: y, var int: b) = bool_lt_reif(x, y, pysolver_truth(b));
predicate bool_and_imp(var bool: x, var bool: y, var int: b) =
  bool_and(x, y, pysolver_truth(b));
predicate bool_or_imp(var bool: x, var bool: y, var int: b) = bool_or(x, y, pysolver_truth(b));
predicate bool_xor_imp(var bool: x, var bool: y, var int: c) =
  bool_xor(x, y, pysolver_truth(c));
predicate bool_clause_imp(array [int] of var bool: xs, array [int] of var bool: ys, var int: b) =
  bool_clause_reif(xs, ys, pysolver_truth(b));
predicate array_bool_and_imp(array [int] of var bool: xs, var int: b) =
  array_bool_and(xs, pysolver_truth(b));
predicate array_bool_or_imp(array [int] of var bool: xs, var int: b) =
  array_bool_or(xs, pysolver_truth(b));
predicate array_bool_xor_reif(array [int] of var bool: xs, var bool: b);
predicate array_bool_xor_imp(array [int] of var bool: xs, var int: b) =
  array_bool_xor_reif(xs, pysolver_truth(b));
predicate int_plus_imp(var int: x, var int: y, var int: z, var int: b) =
  int_plus_reif(x, y, z, pysolver_truth(b));
predicate int_times_imp(var int: x, var int: y, var int: z, var int: b) =
  int_times_reif(x, y, z, pysolver_truth(b));
predicate int_div_imp(var int: x, var int: y, var int: z, var int: b) =
  int_div_reif(x, y, z, pysolver_truth(b));
predicate int_mod_imp(var int: x, var int: y, var int: z, var int: b) =
  int_mod_reif(x, y, z, pysolver_truth(b));
predicate int_pow_imp(var int: x, var int: y, var int: z, var int: b) =
  int_pow_reif(x, y, z, pysolver_truth(b));
predicate int_min_imp(var int: x, var int: y, var int: z, var int: b) =
  int_min_reif(x, y, z, pysolver_truth(b));
predicate int_max_imp(var int: x, var int: y, var int: z, var int: b) =
  int_max_reif(x, y, z, pysolver_truth(b));
predicate int_abs_imp(var int: x, var int: y, var int: b) = int_abs_reif(x, y, pysolver_truth(b));
predicate array_int_minimum_imp(var int: m, array [int] of var int: xs, var int: b) =
  array_int_minimum_reif(m, xs, pysolver_truth(b));
predicate array_int_maximum_imp(var int: m, array [int] of var int: xs, var int: b) =
  array_int_maximum_reif(m, xs, pysolver_truth(b));
predicate array_int_element_imp(var int: idx, array [int] of int: xs, var int: y, var int: b) =
  array_int_element_reif(idx, xs, y, pysolver_truth(b));
predicate array_bool_element_imp(var int: idx, array [int] of bool: xs, var bool: y, var int: b) =
  array_bool_element_reif(idx, xs, y, pysolver_truth(b));
predicate array_var_int_element_imp(
  var int: idx, array [int] of var int: xs, var int: y, var int: b
) = array_var_int_element_reif(idx, xs, y, pysolver_truth(b));
predicate array_var_bool_element_imp(
  var int: idx, array [int] of var bool: xs, var bool: y, var int: b
) = array_var_bool_element_reif(idx, xs, y, pysolver_truth(b));
predicate float_eq_imp(var float: x, var float: y, var int: b) =
  float_eq_reif(x, y, pysolver_truth(b));
predicate float_ne_imp(var float: x, var float: y, var int: b) =
  float_ne_reif(x, y, pysolver_truth(b));
predicate float_le_imp(var float: x, var float: y, var int: b) =
  float_le_reif(x, y, pysolver_truth(b));
predicate float_lt_imp(var float: x, var float: y, var int: b) =
  float_lt_reif(x, y, pysolver_truth(b));
predicate float_lin_eq_imp(
  array [int] of float: as, array [int] of var float: xs, float: y, var int: b
) = float_lin_eq_reif(as, xs, y, pysolver_truth(b));
predicate float_lin_ne_imp(
  array [int] of float: as, array [int] of var float: xs, float: y, var int: b
) = float_lin_ne_reif(as, xs, y, pysolver_truth(b));
predicate float_lin_le_imp(
  array [int] of float: as, array [int] of var float: xs, float: y, var int: b
) = float_lin_le_reif(as, xs, y, pysolver_truth(b));
predicate float_lin_lt_imp(
  array [int] of float: as, array [int] of var float: xs, float: y, var int: b
) = float_lin_lt_reif(as, xs, y, pysolver_truth(b));
predicate float_plus_imp(var float: x, var float: y, var float: z, var int: b) =
  float_plus_reif(x, y, z, pysolver_truth(b));
predicate float_times_imp(var float: x, var float: y, var float: z, var int: b) =
  float_times_reif(x, y, z, pysolver_truth(b));
predicate float_div_imp(var float: x, var float: y, var float: z, var int: b) =
  float_div_reif(x, y, z, pysolver_truth(b));
predicate float_pow_imp(var float: x, var float: y, var float: z, var int: b) =
  float_pow_reif(x, y, z, pysolver_truth(b));
predicate float_min_imp(var float: x, var float: y, var float: z, var int: b) =
  float_min_reif(x, y, z, pysolver_truth(b));
predicate float_max_imp(var float: x, var float: y, var float: z, var int: b) =
  float_max_reif(x, y, z, pysolver_truth(b));
predicate float_abs_imp(var float: x, var float: y, var int: b) =
  float_abs_reif(x, y, pysolver_truth(b));
predicate float_sqrt_imp(var float: x, var float: y, var int: b) =
  float_sqrt_reif(x, y, pysolver_truth(b));
predicate float_exp_imp(var float: x, var float: y, var int: b) =
  float_exp_reif(x, y, pysolver_truth(b));
predicate float_ln_imp(var float: x, var float: y, var int: b) =
  float_ln_reif(x, y, pysolver_truth(b));
predicate float_log2_imp(var float: x, var float: y, var int: b) =
  float_log2_reif(x, y, pysolver_truth(b));
predicate float_log10_imp(var float: x, var float: y, var int: b) =
  float_log10_reif(x, y, pysolver_truth(b));
predicate float_sin_imp(var float: x, var float: y, var int: b) =
  float_sin_reif(x, y, pysolver_truth(b));
predicate float_cos_imp(var float: x, var float: y, var int: b) =
  float_cos_reif(x, y, pysolver_truth(b));
predicate float_tan_imp(var float: x, var float: y, var int: b) =
  float_tan_reif(x, y, pysolver_truth(b));
predicate float_asin_imp(var float: x, var float: y, var int: b) =
  float_asin_reif(x, y, pysolver_truth(b));
predicate float_acos_imp(var float: x, var float: y, var int: b) =
  float_acos_reif(x, y, pysolver_truth(b));
predicate float_atan_imp(var float: x, var float: y, var int: b) =
  float_atan_reif(x, y, pysolver_truth(b));
predicate float_sinh_imp(var float: x, var float: y, var int: b) =
  float_sinh_reif(x, y, pysolver_truth(b));
predicate float_cosh_imp(var float: x, var float: y, var int: b) =
  float_cosh_reif(x, y, pysolver_truth(b));
predicate float_tanh_imp(var float: x, var float: y, var int: b) =
  float_tanh_reif(x, y, pysolver_truth(b));
predicate float_asinh_imp(var float: x, var float: y, var int: b) =
  float_asinh_reif(x, y, pysolver_truth(b));
predicate float_acosh_imp(var float: x, var float: y, var int: b) =
  float_acosh_reif(x, y, pysolver_truth(b));
predicate float_atanh_imp(var float: x, var float: y, var int: b) =
  float_atanh_reif(x, y, pysolver_truth(b));
predicate int2float_imp(var int: x, var float: y, var int: b) =
  int2float_reif(x, y, pysolver_truth(b));
predicate array_float_minimum_imp(var float: m, array [int] of var float: xs, var int: b) =
  array_float_minimum_reif(m, xs, pysolver_truth(b));
predicate array_float_maximum_imp(var float: m, array [int] of var float: xs, var int: b) =
  array_float_maximum_reif(m, xs, pysolver_truth(b));
predicate array_float_element_imp(
  var int: idx, array [int] of float: xs, var float: y, var int: b
) = array_float_element_reif(idx, xs, y, pysolver_truth(b));
predicate array_var_float_element_imp(
  var int: idx, array [int] of var float: xs, var float: y, var int: b
) = array_var_float_element_reif(idx, xs, y, pysolver_truth(b));
predicate fzn_piecewise_linear_reif(
  var float: x, var float: y, array [int] of float: x_knot, array [int] of float: y_knot,
  var bool: b
);
predicate fzn_piecewise_linear_imp(
  var float: x, var float: y, array [int] of float: x_knot, array [int] of float: y_knot,
  var int: b
) = fzn_piecewise_linear_reif(x, y, x_knot, y_knot, pysolver_truth(b));
predicate fzn_piecewise_linear_non_continuous_reif(
  var float: x, var float: y, array [int] of float: x_start, array [int] of float: x_end,
  array [int] of float: y_start, array [int] of float: y_end, var bool: b
);
predicate fzn_piecewise_linear_non_continuous_imp(
  var float: x, var float: y, array [int] of float: x_start, array [int] of float: x_end,
  array [int] of float: y_start, array [int] of float: y_end, var int: b
) = fzn_piecewise_linear_non_continuous_reif(
  x, y, x_start, x_end, y_start, y_end, pysolver_truth(b)
);
predicate set_subset_imp(var set of int: s, var set of int: t, var int: b) =
  set_subset_reif(s, t, pysolver_truth(b));
predicate set_superset_imp(var set of int: s, var set of int: t, var int: b) =
  set_superset_reif(s, t, pysolver_truth(b));
predicate set_eq_imp(var set of int: s, var set of int: t, var int: b) =
  set_eq_reif(s, t, pysolver_truth(b));
predicate set_ne_imp(var set of int: s, var set of int: t, var int: b) =
  set_ne_reif(s, t, pysolver_truth(b));
predicate set_le_imp(var set of int: s, var set of int: t, var int: b) =
  set_le_reif(s, t, pysolver_truth(b));
predicate set_lt_imp(var set of int: s, var set of int: t, var int: b) =
  set_lt_reif(s, t, pysolver_truth(b));
predicate set_card_imp(var set of int: s, var int: x, var int: b) =
  set_card_reif(s, x, pysolver_truth(b));
predicate set_union_imp(var set of int: s, var set of int: t, var set of int: r, var int: b) =
  set_union_reif(s, t, r, pysolver_truth(b));
predicate set_intersect_imp(var set of int: s, var set of int: t, var set of int: r, var int: b) =
  set_intersect_reif(s, t, r, pysolver_truth(b));
predicate set_diff_imp(var set of int: s, var set of int: t, var set of int: r, var int: b) =
  set_diff_reif(s, t, r, pysolver_truth(b));
predicate set_symdiff_imp(var set of int: s, var set of int: t, var set of int: r, var int: b) =
  set_symdiff_reif(s, t, r, pysolver_truth(b));
predicate array_set_element_imp(
  var int: idx, array [int] of set of int: xs, var set of int: y, var int: b
) = array_set_element_reif(idx, xs, y, pysolver_truth(b));
predicate array_var_set_element_imp(
  var int: idx, array [int] of var set of int: xs, var set of int: y, var int: b
) = array_var_set_element_reif(idx, xs, y, pysolver_truth(b));
predicate fzn_value_precede_set_reif(
  int: before, int: after, array [int] of var set of int: xs, var bool: b
);
predicate fzn_value_precede_set_imp(
  int: before, int: after, array [int] of var set of int: xs, var int: b
) = fzn_value_precede_set_reif(before, after, xs, pysolver_truth(b));
predicate fzn_value_precede_chain_set_reif(
  array [int] of int: order, array [int] of var set of int: xs, var bool: b
);
predicate fzn_value_precede_chain_set_imp(
  array [int] of int: order, array [int] of var set of int: xs, var int: b
) = fzn_value_precede_chain_set_reif(order, xs, pysolver_truth(b));
predicate pysolver_seq_precede_chain_set_reif(
  array [int] of var set of int: xs, bool: may_start_empty, var bool: b
);
predicate pysolver_seq_precede_chain_set_imp(
  array [int] of var set of int: xs, bool: may_start_empty, var int: b
) = pysolver_seq_precede_chain_set_reif(xs, may_start_empty, pysolver_truth(b));
predicate fzn_all_disjoint_reif(array [int] of var set of int: xs, var bool: b);
predicate fzn_all_disjoint_imp(array [int] of var set of int: xs, var int: b) =
  fzn_all_disjoint_reif(xs, pysolver_truth(b));
predicate fzn_partition_set_reif(
  array [int] of var set of int: xs, set of int: universe, var bool: b
);
predicate fzn_partition_set_imp(
  array [int] of var set of int: xs, set of int: universe, var int: b
) = fzn_partition_set_reif(xs, universe, pysolver_truth(b));
