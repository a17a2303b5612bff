include "alldifferent.mzn";

% MiniZinc reifies `fzn_subcircuit` through its body.
predicate pysolver_subcircuit_reif(array [int] of var int: xs, int: first, var bool: b);
