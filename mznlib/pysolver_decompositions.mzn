% `<name>_decomposition` means what `<name>` in pysolver.mzn does, in MiniZinc's builtins alone, and
% takes the same well-formed arguments. Each local variable is a total function of the arguments, so
% the decompositions may be reified and negated, and never repeat a solution.

predicate soft_all_different_var_decomposition(array [int] of var int: x, var int: cost) =
  length(x) - pysolver_distinct_values(array1d(x)) <= cost;

predicate soft_all_different_dec_decomposition(array [int] of var int: x, var int: cost) =
  sum (i, j in index_set(x) where i < j) (x[i] = x[j]) <= cost;

predicate soft_global_cardinality_var_decomposition(
  array [int] of var int: x,
  array [int] of int: cover, array [int] of int: lbound, array [int] of int: ubound,
  var int: cost
) =
  pysolver_shortage(x, array1d(cover), array1d(lbound)) <= cost /\
  pysolver_excess(x, array1d(cover), array1d(ubound)) <= cost;

predicate soft_global_cardinality_val_decomposition(
  array [int] of var int: x,
  array [int] of int: cover, array [int] of int: lbound, array [int] of int: ubound,
  var int: cost
) =
  pysolver_shortage(x, array1d(cover), array1d(lbound)) +
    pysolver_excess(x, array1d(cover), array1d(ubound)) <= cost;

predicate soft_regular_var_decomposition(
  array [int] of var int: x,
  int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F,
  var int: cost
) =
  pysolver_near_language(array1d(x), Q, S, array2d(1..Q, 1..S, d), q0, F, false, cost);

predicate soft_regular_edit_decomposition(
  array [int] of var int: x,
  int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F,
  var int: cost
) =
  pysolver_near_language(array1d(x), Q, S, array2d(1..Q, 1..S, d), q0, F, true, cost);

predicate soft_same_decomposition(
  array [int] of var int: x, array [int] of var int: y, var int: cost
) =
  pysolver_unmatched(array1d(x), array1d(y)) <= cost;

predicate same_decomposition(array [int] of var int: x, array [int] of var int: y) =
  let {
    array [int] of var int: both = array1d(x) ++ array1d(y);
    array [int] of var int: values =
      if pysolver_has_few_values(both) then [v | v in dom_array(both)] else array1d(x) endif;
  } in
    forall (v in values) (pysolver_occurrences(x, v) = pysolver_occurrences(y, v));

predicate cost_global_cardinality_decomposition(
  array [int] of var int: x,
  array [int] of int: cover, array [int] of int: lbound, array [int] of int: ubound,
  array [int, int] of int: weight,
  var int: cost
) =
  let {
    array [int] of var bool: takes = [v = value | v in x, value in cover];
  } in
    forall (v in x) (v in array2set(cover)) /\
    pysolver_occurrences_within(x, array1d(cover), array1d(lbound), array1d(ubound)) /\
    sum (k in index_set(takes)) (array1d(weight)[k] * takes[k]) <= cost;

predicate all_different_sum_decomposition(
  array [int] of var int: x, array [int] of int: coefficient, var int: cost
) =
  pysolver_pairwise_different(x) /\
  sum (i in 1..length(x)) (array1d(coefficient)[i] * array1d(x)[i]) <= cost;

predicate sum_with_inequalities_decomposition(
  array [int] of var int: x,
  array [int] of int: left, array [int] of int: right, array [int] of int: gap,
  var int: total
) =
  sum(x) = total /\
  forall (k in 1..length(gap)) (x[array1d(left)[k]] - x[array1d(right)[k]] <= array1d(gap)[k]);

predicate global_sequence_decomposition(
  array [int] of var int: x,
  set of int: values, int: q, int: least, int: most,
  array [int] of int: cover, array [int] of int: lbound, array [int] of int: ubound
) =
  let {
    array [int] of var bool: counted = [v in values | v in x];
  } in
    pysolver_occurrences_within(x, array1d(cover), array1d(lbound), array1d(ubound)) /\
    forall (i in 1..length(x) - q + 1) (sum (k in i..i + q - 1) (counted[k]) in least..most);

predicate stretch_decomposition(
  array [int] of var int: x,
  array [int] of int: cover, array [int] of int: shortest, array [int] of int: longest
) =
  forall (j in 1..length(cover)) (
    pysolver_runs_within(
      [false] ++ [v = array1d(cover)[j] | v in x], array1d(shortest)[j], array1d(longest)[j]
    )
  );

predicate stretch_cyclic_decomposition(
  array [int] of var int: x,
  array [int] of int: cover, array [int] of int: shortest, array [int] of int: longest
) =
  forall (j in 1..length(cover)) (
    pysolver_runs_within(
      [v = array1d(cover)[j] | v in x], array1d(shortest)[j], array1d(longest)[j]
    )
  );

predicate min_distance_decomposition(array [int] of var int: x, int: k) =
  forall (i, j in index_set(x) where i < j) (x[i] + k <= x[j] \/ x[j] + k <= x[i]);

predicate at_least_nvalue_decomposition(var int: n, array [int] of var int: x) =
  pysolver_distinct_values(array1d(x)) >= n;

predicate at_most_nvalue_decomposition(var int: n, array [int] of var int: x) =
  pysolver_distinct_values(array1d(x)) <= n;

predicate cycle_decomposition(var int: n, array [int] of var int: succ) =
  forall (v in succ) (v in index_set(succ)) /\
  pysolver_pairwise_different(succ) /\
  n = pysolver_cycles(succ);

% Counting. Where arrays are matched by position, they count from 1.

predicate pysolver_pairwise_different(array [int] of var int: x) =
  forall (i, j in index_set(x) where i < j) (x[i] != x[j]);

function var int: pysolver_occurrences(array [int] of var int: x, var int: value) =
  sum (v in x) (v = value);

predicate pysolver_occurrences_within(
  array [int] of var int: x,
  array [int] of int: cover, array [int] of int: lbound, array [int] of int: ubound
) =
  forall (j in index_set(cover)) (pysolver_occurrences(x, cover[j]) in lbound[j]..ubound[j]);

% The second term of each `max` is implied, but search would take long to find it out.
function var int: pysolver_shortage(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: lbound
) =
  max(
    sum (j in index_set(cover)) (max(0, lbound[j] - pysolver_occurrences(x, cover[j]))),
    sum(lbound) - length(x)
  );

function var int: pysolver_excess(
  array [int] of var int: x, array [int] of int: cover, array [int] of int: ubound
) =
  max(
    sum (j in index_set(cover)) (max(0, pysolver_occurrences(x, cover[j]) - ubound[j])),
    sum (v in x) (v in array2set(cover)) - sum(ubound)
  );

% Counting value by value propagates better than comparing pairs, but grows with the domains.
test pysolver_has_few_values(array [int] of var int: x) =
  if length(x) > 0 /\ forall (v in x) (has_bounds(v)) then
    card(dom_array(x)) <= 4 * length(x)
  else
    false
  endif;

function var int: pysolver_distinct_values(array [int] of var int: x) =
  if pysolver_has_few_values(x) then
    sum (value in dom_array(x)) (exists (v in x) (v = value))
  else
    sum (i in index_set(x)) (forall (j in 1..i - 1) (x[j] != x[i]))
  endif;

% How many members of the multiset x have no partner in y.
function var int: pysolver_unmatched(array [int] of var int: x, array [int] of var int: y) =
  if pysolver_has_few_values(x) then
    sum (v in dom_array(x)) (max(0, pysolver_occurrences(x, v) - pysolver_occurrences(y, v)))
  else
    sum (i in index_set(x)) (pysolver_occurrences(x[1..i], x[i]) > pysolver_occurrences(y, x[i]))
  endif;

% Sequences.

% Each maximal run of true on a ring has length shortest..longest. One false cuts a ring to a line.
predicate pysolver_runs_within(array [int] of var bool: ring, int: shortest, int: longest) =
  let {
    int: n = length(ring);
    array [int] of var bool: twice = ring ++ ring;
  } in
    if shortest > n then
      not exists(ring)
    else
      forall (i in 1..n, k in 2..shortest) (twice[i] \/ not twice[i + 1] \/ twice[i + k]) /\
      forall (i in 1..n where longest < n) (exists (k in 0..longest) (not twice[i + k]))
    endif;

% x is within `cost` substitutions of an accepted word; `edits` allows insertions and deletions too.
predicate pysolver_near_language(
  array [int] of var int: x,
  int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F,
  bool: edits, var int: cost
) =
  let {
    int: never = length(x) + Q;
    array [int] of var int: distance = pysolver_distances(x, Q, S, d, q0, edits, never);
    var int: nearest = min([never] ++ [distance[q] | q in F]);
  } in
    nearest < never /\ nearest <= cost;

% For each state, the distance from x to a word that leads there; `never` if there is none.
% Insertions make the equations cyclic, but each costs 1, so that they have just one solution.
function array [int] of var int: pysolver_distances(
  array [int] of var int: x,
  int: Q, int: S, array [int, int] of int: d, int: q0,
  bool: edits, int: never
) :: promise_total =
  let {
    int: n = length(x);
    array [1..Q, 1..Q] of set of int: letters =
      array2d(1..Q, 1..Q, [{s | s in 1..S where d[p, s] = q} | p, q in 1..Q]);
    array [1..Q] of set of int: before =
      [{p | p in 1..Q where letters[p, q] != {}} | q in 1..Q];
    array [0..n, 1..Q] of var 0..never: distance;
    constraint forall (i in 0..n, q in 1..Q) (
      distance[i, q] = min(
        [if i = 0 /\ q = q0 then 0 else never endif] ++
        [distance[i - 1, p] + 1 - (x[i] in letters[p, q]) | p in before[q] where i > 0] ++
        if edits /\ i > 0 then [distance[i - 1, q] + 1] else [] endif ++
        [distance[i, p] + 1 | p in before[q] where edits /\ p != q]
      )
    );
  } in
    [distance[n, q] | q in 1..Q];

% For a permutation, its cycles, each counted at its least node. Clamping makes the function total.
function var int: pysolver_cycles(array [int] of var int: succ) :: promise_total =
  let {
    set of int: Node = index_set(succ);
    int: n = length(succ);
    array [Node] of var int: next = array1d(Node, [max(min(Node), min(max(Node), v)) | v in succ]);
    array [Node, 1..n] of var Node: walk;
    constraint forall (i in Node, k in 1..n) (
      walk[i, k] = if k = 1 then i else next[walk[i, k - 1]] endif
    );
  } in
    sum (i in Node) (forall (k in 2..n) (walk[i, k] >= i));
