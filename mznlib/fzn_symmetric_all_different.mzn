include "pysolver_first_index.mzn";

predicate pysolver_symmetric_all_different(array [int] of var int: xs, int: xs_first);

predicate fzn_symmetric_all_different(array [int] of var int: xs) =
  pysolver_symmetric_all_different(xs, pysolver_first_index(xs));
