predicate fzn_assume(array [int] of var bool: b);
test fzn_assume(array [int] of bool: b) = forall(b);
