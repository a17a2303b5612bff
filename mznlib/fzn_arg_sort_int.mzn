include "all_different.mzn";
include "pysolver_arg_sort.mzn";

predicate fzn_arg_sort_int(array [int] of var int: xs, array [int] of var int: permutation) =
  pysolver_arg_sort(xs, if length(xs) = 0 then 1 else min(index_set(xs)) endif, permutation);
