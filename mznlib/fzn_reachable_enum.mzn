include "subgraph.mzn";
include "pysolver_graphs.mzn";

predicate fzn_reachable(
  array [int] of int: from, array [int] of int: to, var int: root, array [int] of var bool: ns,
  array [int] of var bool: es
) =
  pysolver_reachable(from, to, pysolver_first_node(ns), ns, es, root);
