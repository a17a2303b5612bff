% MiniZinc reifies the body of `fzn_table_bool`, and so arrives at these.
predicate pysolver_table_bool_reif(
  array [int] of var bool: xs, array [int] of bool: cells, var bool: b
);
