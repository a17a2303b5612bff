predicate fzn_strictly_increasing_int(array [int] of var int: xs);
test fzn_strictly_increasing_int(array [int] of int: xs) =
  forall (i in index_set(xs) where i - 1 in index_set(xs)) (xs[i - 1] < xs[i]);
