predicate pysolver_seq_precede_chain_set(array [int] of var set of int: xs, bool: may_start_empty);
test pysolver_seq_precede_chain_set(array [int] of set of int: xs, bool: may_start_empty) =
  forall (i in index_set(xs)) (
    if card(xs[i]) = 0 then
      may_start_empty /\ i = min(index_set(xs))
    else
      max(xs[i]) <= 1 \/ exists (j in min(index_set(xs))..i - 1) (max(xs[i]) - 1 in xs[j])
    endif
  );

% The standard decomposition lets the first set be empty just if a member below 1 is possible.
predicate fzn_seq_precede_chain_set(array [int] of var set of int: xs) =
  pysolver_seq_precede_chain_set(
    xs, exists (s in xs where card(ub(s)) > 0) (min(ub(s)) < 1)
  );
