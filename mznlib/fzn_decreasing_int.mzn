include "fzn_increasing_int.mzn";
include "fzn_increasing_int_reif.mzn";

predicate fzn_decreasing_int(array [int] of var int: x) =
  fzn_increasing_int(reverse(x));
