predicate fzn_strictly_increasing_bool(array [int] of var bool: xs);
test fzn_strictly_increasing_bool(array [int] of bool: xs) =
  forall (i in index_set(xs) where i - 1 in index_set(xs)) (xs[i - 1] < xs[i]);
