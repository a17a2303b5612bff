include "count_fn.mzn";

predicate fzn_count_geq(array [int] of var int: xs, var int: value, var int: n);
test fzn_count_geq(array [int] of int: xs, int: value, int: n) = n >= sum (x in xs) (x = value);
