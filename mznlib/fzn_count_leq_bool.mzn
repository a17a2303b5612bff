predicate fzn_count_leq_bool(array [int] of var bool: xs, var bool: value, var int: n);
