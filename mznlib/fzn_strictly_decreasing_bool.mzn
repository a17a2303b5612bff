include "fzn_strictly_increasing_bool.mzn";
include "fzn_strictly_increasing_bool_reif.mzn";

predicate fzn_strictly_decreasing_bool(array [int] of var bool: x) =
  fzn_strictly_increasing_bool(reverse(x));
