include "count_fn.mzn";

predicate fzn_count_lt_bool(array [int] of var bool: xs, var bool: value, var int: n);
test fzn_count_lt_bool(array [int] of bool: xs, bool: value, int: n) =
  n < sum (x in xs) (x = value);
