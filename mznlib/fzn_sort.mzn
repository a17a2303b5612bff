predicate fzn_sort(array [int] of var int: xs, array [int] of var int: ys);
