include "fzn_increasing_bool.mzn";
include "fzn_increasing_bool_reif.mzn";

predicate fzn_decreasing_bool(array [int] of var bool: x) =
  fzn_increasing_bool(reverse(x));
