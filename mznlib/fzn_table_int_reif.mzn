% MiniZinc reifies the body of `fzn_table_int`, and so arrives at these.
predicate pysolver_table_int_reif(
  array [int] of var int: xs, array [int] of int: cells, var bool: b
);
