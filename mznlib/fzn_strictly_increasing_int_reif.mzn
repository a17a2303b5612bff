predicate fzn_strictly_increasing_int_reif(array [int] of var int: xs, var bool: b);
