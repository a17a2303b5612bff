include "pysolver_underlying.mzn";

% Models lean on this, which the standard file includes.
include "subcircuit.mzn";

predicate pysolver_circuit_opt(
  array [int] of var bool: present,
  array [int] of var int: xs,
  int: first
);

predicate fzn_circuit_opt(array [int] of var opt int: xs) =
  if length(xs) = 0 then
    true
  else
    pysolver_circuit_opt([occurs(x) | x in xs], pysolver_underlying(xs), min(index_set(xs)))
  endif;
