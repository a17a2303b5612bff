% MiniZinc reifies `fzn_circuit` through its body.
predicate pysolver_circuit_reif(array [int] of var int: xs, int: first, var bool: b);
