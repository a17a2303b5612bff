predicate fzn_count_neq_bool(array [int] of var bool: xs, var bool: value, var int: n);
