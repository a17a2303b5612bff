% MiniZinc reifies `fzn_subcircuit` through its body.
predicate pysolver_subcircuit_reif(array [int] of var int: xs, int: first, var bool: b);
predicate pysolver_subcircuit_imp(array [int] of var int: xs, int: first, var bool: b);
