% MiniZinc reifies `fzn_seq_precede_chain_set` through its body.
predicate pysolver_seq_precede_chain_set_reif(
  array [int] of var set of int: xs, bool: may_start_empty, var bool: b
);
