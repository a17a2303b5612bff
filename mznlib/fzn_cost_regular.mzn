include "pysolver_fixed_words.mzn";

% The matrices are passed row by row; `first` is the letter of their first column.
predicate pysolver_cost_regular(
  array [int] of var int: xs, int: Q, int: first, array [int] of int: d, int: q0, set of int: F,
  array [int] of int: cost, var int: total_cost
);
test pysolver_cost_regular(
  array [int] of int: xs, int: Q, int: first, array [int] of int: d, int: q0, set of int: F,
  array [int] of int: cost, int: total_cost
) =
  let {
    array [int] of int: xs_1 = array1d(xs);
    array [int] of int: d_1 = array1d(d);
    array [int] of int: cost_1 = array1d(cost);
    array [int] of int: state = pysolver_states(xs_1, Q, first, d_1, q0);
  } in
    state[length(xs) + 1] in F diff {0} /\
    total_cost = sum (i in 1..length(xs)) (
      cost_1[(state[i] - 1) * (length(d) div Q) + xs_1[i] - first + 1]
    );

predicate fzn_cost_regular(
  array [int] of var int: xs, int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F,
  array [int, int] of int: cost, var int: total_cost
) =
  pysolver_cost_regular(xs, Q, 1, array1d(d), q0, F, array1d(cost), total_cost);
