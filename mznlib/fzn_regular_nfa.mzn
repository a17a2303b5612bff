% The matrix is passed row by row; `first` is the letter of its first column.
predicate pysolver_regular_nfa(
  array [int] of var int: xs, int: Q, int: first, array [int] of set of int: d, int: q0,
  set of int: F
);

predicate fzn_regular_nfa(
  array [int] of var int: xs, int: Q, int: S, array [int, int] of set of int: d, int: q0,
  set of int: F
) =
  pysolver_regular_nfa(xs, Q, 1, array1d(d), q0, F);
