include "all_different.mzn";
include "pysolver_arg_sort.mzn";

predicate fzn_arg_sort_int_reif(
  array [int] of var int: xs,
  array [int] of var int: permutation,
  var bool: b
) =
  pysolver_arg_sort_reif(
    xs, if length(xs) = 0 then 1 else min(index_set(xs)) endif, permutation, b
  );

predicate fzn_arg_sort_int_imp(
  array [int] of var int: xs, array [int] of var int: permutation, var int: b
) = fzn_arg_sort_int_reif(xs, permutation, pysolver_truth(b));
