include "alldifferent.mzn";
include "pysolver_fixed_successors.mzn";

predicate pysolver_subcircuit(array [int] of var int: xs, int: first);
test pysolver_subcircuit(array [int] of int: xs, int: first) =
  pysolver_is_subcircuit([x - first + 1 | x in xs]);

predicate fzn_subcircuit(array [int] of var int: xs) =
  if length(xs) = 0 then
    true
  else
    pysolver_subcircuit(xs, min(index_set(xs)))
  endif;
