include "reachable.mzn";
include "pysolver_graphs.mzn";

predicate fzn_dconnected(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns,
  array [int] of var bool: es
) =
  pysolver_dconnected(from, to, pysolver_first_node(ns), ns, es);
