predicate fzn_all_equal_int(array [int] of var int: xs);
test fzn_all_equal_int(array [int] of int: xs) = card(array2set(xs)) <= 1;
