include "fzn_regular.mzn";

% MiniZinc reifies the body of `fzn_regular`, and so arrives at these.
predicate pysolver_regular_reif(
  array [int] of var int: xs, int: Q, int: first, array [int] of int: d, int: q0, set of int: F,
  var bool: b
);
