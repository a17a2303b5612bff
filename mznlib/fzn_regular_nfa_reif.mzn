% MiniZinc reifies the body of `fzn_regular_nfa`, and so arrives at these.
predicate pysolver_regular_nfa_reif(
  array [int] of var int: xs, int: Q, int: first, array [int] of set of int: d, int: q0,
  set of int: F, var bool: b
);
