include "pysolver_graphs.mzn";

predicate fzn_subgraph(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns,
  array [int] of var bool: es
) =
  pysolver_subgraph(from, to, pysolver_first_node(ns), ns, es);
