predicate fzn_nvalue(var int: n, array [int] of var int: xs);
test fzn_nvalue(int: n, array [int] of int: xs) = n = card(array2set(xs));
