include "all_different.mzn";
include "pysolver_fixed_successors.mzn";

predicate pysolver_circuit(array [int] of var int: xs, int: first);
test pysolver_circuit(array [int] of int: xs, int: first) =
  pysolver_is_circuit([true | x in xs], [x - first + 1 | x in xs]);

predicate fzn_circuit(array [int] of var int: xs) =
  if length(xs) = 0 then
    true
  else
    pysolver_circuit(xs, min(index_set(xs)))
  endif;
