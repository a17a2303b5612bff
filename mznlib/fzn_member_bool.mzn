predicate fzn_member_bool(array [int] of var bool: x, var bool: y);
test fzn_member_bool(array [int] of bool: x, bool: y) = exists (each in x) (each = y);
