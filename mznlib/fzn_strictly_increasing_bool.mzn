predicate fzn_strictly_increasing_bool(array [int] of var bool: xs);
