include "pysolver_fixed_words.mzn";

% The matrix is passed row by row; `first` is the letter of its first column.
predicate pysolver_regular_nfa(
  array [int] of var int: xs, int: Q, int: first, array [int] of set of int: d, int: q0,
  set of int: F
);
test pysolver_regular_nfa(
  array [int] of int: xs, int: Q, int: first, array [int] of set of int: d, int: q0, set of int: F
) =
  pysolver_reached(array1d(xs), 1, length(xs), length(d) div Q, first, array1d(d), {q0})
    intersect F != {};

predicate fzn_regular_nfa(
  array [int] of var int: xs, int: Q, int: S, array [int, int] of set of int: d, int: q0,
  set of int: F
) =
  pysolver_regular_nfa(xs, Q, 1, array1d(d), q0, F);
