/***
  @groupdef pysolver pysolver's own global constraints

  Each may be posted, reified, implied or negated. Arrays may have any index sets; those that belong
  together are matched by position. A soft constraint says that its violation is at most its cost.
*/

% The `pysolver_` predicates: native here, and decomposed for other solvers by portable/.
% They get comprehensions, since MiniZinc 2.6 cannot evaluate a body with `array1d` in output.
include "pysolver_backend.mzn";
include "pysolver_checks.mzn";
include "pysolver_decompositions.mzn";
include "pysolver_first_index.mzn";
include "experimental.mzn";  % for the goals

/** @group pysolver
  On `solve satisfy`: gives one solution for each point of the Pareto front of \a goals, which are
  those of `goal_hierarchy`, as in `pareto([min_goal(cost), max_goal(value)])`.
*/
annotation pareto(array [int] of ann: goals);

/** @group pysolver
  At most \a cost variables of \a x must change for all of them to be different.
*/
predicate soft_all_different_var(array [int] of var $$E: x, var int: cost) =
  pysolver_soft_all_different_var([v | v in x], cost);

/** @group pysolver
  At most \a cost pairs of variables of \a x are equal.
*/
predicate soft_all_different_dec(array [int] of var $$E: x, var int: cost) =
  pysolver_soft_all_different_dec([v | v in x], cost);

/** @group pysolver
  \a cover[j] should occur \a lbound[j]..\a ubound[j] times in \a x. The larger of the total
  shortage and the total excess is at most \a cost. Other values are free.
*/
predicate soft_global_cardinality_var(
  array [int] of var $$E: x,
  array [int] of $$E: cover, array [int] of int: lbound, array [int] of int: ubound,
  var int: cost
) =
  pysolver_check_cover("soft_global_cardinality_var", cover, lbound, ubound) /\
  pysolver_soft_global_cardinality_var(
    [v | v in x], [v | v in cover], [v | v in lbound], [v | v in ubound], cost
  );

/** @group pysolver
  \a cover[j] should occur \a lbound[j]..\a ubound[j] times in \a x. The total shortage plus the
  total excess is at most \a cost. Other values are free.
*/
predicate soft_global_cardinality_val(
  array [int] of var $$E: x,
  array [int] of $$E: cover, array [int] of int: lbound, array [int] of int: ubound,
  var int: cost
) =
  pysolver_check_cover("soft_global_cardinality_val", cover, lbound, ubound) /\
  pysolver_soft_global_cardinality_val(
    [v | v in x], [v | v in cover], [v | v in lbound], [v | v in ubound], cost
  );

/** @group pysolver
  At most \a cost substitutions turn \a x into a word that the automaton accepts. As in `regular`,
  it has states 1..\a Q, letters 1..\a S, transitions \a d (0 rejects), initial state \a q0 and
  accepting states \a F. False if no word of that length is accepted.
*/
predicate soft_regular_var(
  array [int] of var $$E: x,
  int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F,
  var int: cost
) =
  pysolver_check_automaton("soft_regular_var", Q, S, d, q0, F) /\
  pysolver_soft_regular_var([v | v in x], Q, S, [v | v in d], q0, F, cost);

/** @group pysolver
  At most \a cost insertions, deletions and substitutions turn \a x into a word, of any length, that
  the automaton \a Q, \a S, \a d, \a q0, \a F accepts. False if it accepts no word.
*/
predicate soft_regular_edit(
  array [int] of var $$E: x,
  int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F,
  var int: cost
) =
  pysolver_check_automaton("soft_regular_edit", Q, S, d, q0, F) /\
  pysolver_soft_regular_edit([v | v in x], Q, S, [v | v in d], q0, F, cost);

/** @group pysolver
  At most \a cost variables must change for \a y to be a permutation of \a x: half the symmetric
  difference of the two multisets.
*/
predicate soft_same(array [int] of var $$E: x, array [int] of var $$E: y, var int: cost) =
  pysolver_check_lengths("soft_same", "x", length(x), "y", length(y)) /\
  pysolver_soft_same([v | v in x], [v | v in y], cost);

/** @group pysolver
  \a y is a permutation of \a x.
*/
predicate same(array [int] of var $$E: x, array [int] of var $$E: y) =
  pysolver_check_lengths("same", "x", length(x), "y", length(y)) /\
  pysolver_same([v | v in x], [v | v in y]);

/** @group pysolver
  \a x takes only values of \a cover, \a cover[j] occurs \a lbound[j]..\a ubound[j] times, and the
  sum of \a weight[i, j] where \a x[i] = \a cover[j] is at most \a cost. Weights have any sign.
*/
predicate cost_global_cardinality(
  array [int] of var $$E: x,
  array [int] of $$E: cover, array [int] of int: lbound, array [int] of int: ubound,
  array [int, int] of int: weight,
  var int: cost
) =
  pysolver_check_cover("cost_global_cardinality", cover, lbound, ubound) /\
  pysolver_check_shape("cost_global_cardinality", "weight", weight, length(x), length(cover)) /\
  pysolver_cost_global_cardinality(
    [v | v in x], [v | v in cover], [v | v in lbound], [v | v in ubound], [v | v in weight], cost
  );

/** @group pysolver
  The variables of \a x are all different, and the sum of \a coefficient[i] * \a x[i] is at most
  \a cost.
*/
predicate all_different_sum(
  array [int] of var $$E: x, array [int] of int: coefficient, var int: cost
) =
  pysolver_check_lengths("all_different_sum", "x", length(x), "coefficient", length(coefficient)) /\
  pysolver_all_different_sum([v | v in x], [v | v in coefficient], cost);

/** @group pysolver
  The sum of \a x is \a total, and \a x[\a left[k]] - \a x[\a right[k]] <= \a gap[k] for each k.
*/
predicate sum_with_inequalities(
  array [int] of var $$E: x,
  array [int] of int: left, array [int] of int: right, array [int] of int: gap,
  var int: total
) =
  let {
    string: name = "sum_with_inequalities";
    int: before = pysolver_first_index(x) - 1;
  } in
    pysolver_check_lengths(name, "left", length(left), "right", length(right)) /\
    pysolver_check_lengths(name, "left", length(left), "gap", length(gap)) /\
    pysolver_check_within(name, "left", left, index_set(x)) /\
    pysolver_check_within(name, "right", right, index_set(x)) /\
    pysolver_sum_with_inequalities(
      [v | v in x], [i - before | i in left], [i - before | i in right], [v | v in gap], total
    );

/** @group pysolver
  \a cover[j] occurs \a lbound[j]..\a ubound[j] times in \a x, and every \a q consecutive variables
  hold \a least..\a most members of \a values.
*/
predicate global_sequence(
  array [int] of var $$E: x,
  set of $$E: values, int: q, int: least, int: most,
  array [int] of $$E: cover, array [int] of int: lbound, array [int] of int: ubound
) =
  assert(q >= 1, "global_sequence: q must be at least 1, but is \(q)") /\
  pysolver_check_range("global_sequence", "least", least, "most", most) /\
  pysolver_check_cover("global_sequence", cover, lbound, ubound) /\
  pysolver_global_sequence(
    [v | v in x], values, q, least, most, [v | v in cover], [v | v in lbound], [v | v in ubound]
  );

/** @group pysolver
  Each maximal run of \a cover[j] in \a x has length \a shortest[j]..\a longest[j]. Other values are
  free.
*/
predicate stretch(
  array [int] of var $$E: x,
  array [int] of $$E: cover, array [int] of int: shortest, array [int] of int: longest
) =
  pysolver_check_cover("stretch", cover, "shortest", shortest, "longest", longest) /\
  pysolver_stretch([v | v in x], [v | v in cover], [v | v in shortest], [v | v in longest]);

/** @group pysolver
  Like `stretch`, where the first variable of \a x follows the last. A ring of one value is a single
  run, as long as \a x.
*/
predicate stretch_cyclic(
  array [int] of var $$E: x,
  array [int] of $$E: cover, array [int] of int: shortest, array [int] of int: longest
) =
  pysolver_check_cover("stretch_cyclic", cover, "shortest", shortest, "longest", longest) /\
  pysolver_stretch_cyclic([v | v in x], [v | v in cover], [v | v in shortest], [v | v in longest]);

/** @group pysolver
  Any two variables of \a x differ by at least \a k.
*/
predicate min_distance(array [int] of var $$E: x, int: k) =
  pysolver_min_distance([v | v in x], k);

/** @group pysolver
  \a x takes at least \a n distinct values.
*/
predicate at_least_nvalue(var int: n, array [int] of var $$E: x) =
  pysolver_at_least_nvalue(n, [v | v in x]);

/** @group pysolver
  \a x takes at most \a n distinct values.
*/
predicate at_most_nvalue(var int: n, array [int] of var $$E: x) =
  pysolver_at_most_nvalue(n, [v | v in x]);

/** @group pysolver
  \a succ is a permutation of its index set with \a n cycles. A fixed point is a cycle.
*/
predicate cycle(var int: n, array [int] of var $$E: succ) =
  pysolver_cycle(n, [v | v in succ], pysolver_first_index(succ));
