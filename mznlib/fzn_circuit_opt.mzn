include "pysolver_fixed_successors.mzn";
include "pysolver_underlying.mzn";
include "subcircuit.mzn";

predicate pysolver_circuit_opt(
  array [int] of var bool: present,
  array [int] of var int: xs,
  int: first
);
test pysolver_circuit_opt(array [int] of bool: present, array [int] of int: xs, int: first) =
  pysolver_is_circuit(array1d(present), [x - first + 1 | x in xs]);

predicate fzn_circuit_opt(array [int] of var opt int: xs) =
  if length(xs) = 0 then
    true
  else
    pysolver_circuit_opt([occurs(x) | x in xs], pysolver_underlying(xs), min(index_set(xs)))
  endif;
