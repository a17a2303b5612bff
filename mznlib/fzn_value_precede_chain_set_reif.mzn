predicate fzn_value_precede_chain_set_reif(
  array [int] of int: order, array [int] of var set of int: xs, var bool: b
);
