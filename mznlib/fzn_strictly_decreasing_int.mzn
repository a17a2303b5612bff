include "fzn_strictly_increasing_int.mzn";
include "fzn_strictly_increasing_int_reif.mzn";

predicate fzn_strictly_decreasing_int(array [int] of var int: x) =
  fzn_strictly_increasing_int(reverse(x));
