predicate fzn_all_different_int(array [int] of var int: xs);
test fzn_all_different_int(array [int] of int: xs) = card(array2set(xs)) = length(xs);
