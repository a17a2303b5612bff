include "pysolver_fixed_words.mzn";

% The matrix is passed row by row; `first` is the letter of its first column.
predicate pysolver_regular(
  array [int] of var int: xs, int: Q, int: first, array [int] of int: d, int: q0, set of int: F
);
test pysolver_regular(
  array [int] of int: xs, int: Q, int: first, array [int] of int: d, int: q0, set of int: F
) = pysolver_states(array1d(xs), Q, first, array1d(d), q0)[length(xs) + 1] in F diff {0};

predicate fzn_regular(
  array [int] of var int: xs, int: Q, int: S, array [int, int] of int: d, int: q0, set of int: F
) =
  pysolver_regular(xs, Q, 1, array1d(d), q0, F);
