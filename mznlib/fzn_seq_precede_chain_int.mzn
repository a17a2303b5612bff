predicate fzn_seq_precede_chain_int(array [int] of var int: xs);
test fzn_seq_precede_chain_int(array [int] of int: xs) =
  forall (i in index_set(xs) where xs[i] > 1) (
    exists (j in min(index_set(xs))..i - 1) (xs[j] = xs[i] - 1)
  );
