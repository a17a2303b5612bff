include "fzn_increasing_bool.mzn";
include "fzn_increasing_bool_reif.mzn";

predicate fzn_decreasing_bool_reif(array [int] of var bool: x, var bool: b) =
  fzn_increasing_bool_reif(reverse(x), b);

predicate fzn_decreasing_bool_imp(array [int] of var bool: x, var int: b) =
  fzn_decreasing_bool_reif(x, pysolver_truth(b));
