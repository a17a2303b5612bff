% Models lean on this, which the standard file includes.
include "all_different.mzn";

predicate pysolver_circuit(array [int] of var int: xs, int: first);

predicate fzn_circuit(array [int] of var int: xs) =
  if length(xs) = 0 then
    true
  else
    pysolver_circuit(xs, min(index_set(xs)))
  endif;
