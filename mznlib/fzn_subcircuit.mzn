% Models lean on this, which the standard file includes.
include "alldifferent.mzn";

predicate pysolver_subcircuit(array [int] of var int: xs, int: first);

predicate fzn_subcircuit(array [int] of var int: xs) =
  if length(xs) = 0 then
    true
  else
    pysolver_subcircuit(xs, min(index_set(xs)))
  endif;
