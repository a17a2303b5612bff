include "fzn_increasing_int.mzn";
include "fzn_increasing_int_reif.mzn";

predicate fzn_decreasing_int_reif(array [int] of var int: x, var bool: b) =
  fzn_increasing_int_reif(reverse(x), b);

predicate fzn_decreasing_int_imp(array [int] of var int: x, var int: b) =
  fzn_decreasing_int_reif(x, pysolver_truth(b));
