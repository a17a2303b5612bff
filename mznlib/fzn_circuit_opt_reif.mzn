include "subcircuit.mzn";

% MiniZinc reifies `fzn_circuit_opt` through its body.
predicate pysolver_circuit_opt_reif(
  array [int] of var bool: present,
  array [int] of var int: xs,
  int: first,
  var bool: b
);
