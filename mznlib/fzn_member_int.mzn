predicate fzn_member_int(array [int] of var int: x, var int: y);
test fzn_member_int(array [int] of int: x, int: y) = exists (each in x) (each = y);
