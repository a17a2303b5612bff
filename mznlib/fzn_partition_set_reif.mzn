predicate fzn_partition_set_reif(
  array [int] of var set of int: xs, set of int: universe, var bool: b
);
predicate fzn_partition_set_imp(
  array [int] of var set of int: xs, set of int: universe, var bool: b
);
