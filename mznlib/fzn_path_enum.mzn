include "tree.mzn";
include "subgraph.mzn";
include "pysolver_graphs.mzn";

predicate fzn_path(
  array [int] of int: from, array [int] of int: to, var int: source, var int: sink,
  array [int] of var bool: ns, array [int] of var bool: es
) =
  pysolver_path(from, to, pysolver_first_node(ns), ns, es, source, sink);
