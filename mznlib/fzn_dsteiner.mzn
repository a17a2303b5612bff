include "tree.mzn";
include "pysolver_graphs.mzn";

predicate fzn_dsteiner(
  int: N, int: E, array [int] of int: from, array [int] of int: to, array [int] of int: w,
  var int: root, array [int] of var bool: ns, array [int] of var bool: es, var int: weight_bound
) =
  pysolver_dsteiner(from, to, 1, ns, es, root, w, weight_bound);
