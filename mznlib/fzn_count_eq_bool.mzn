% MiniZinc 2.10 loads this file for every model, and no version that lacks
% `mzn_half_reify_clause` loads it at all. So a remedy for new versions alone hangs here.
mzn_half_reify_clause = false;

predicate fzn_count_eq_bool(array [int] of var bool: xs, var bool: value, var int: n);
test fzn_count_eq_bool(array [int] of bool: xs, bool: value, int: n) =
  n = sum (x in xs) (x = value);
