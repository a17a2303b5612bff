include "path.mzn";
include "pysolver_graphs.mzn";

predicate fzn_bounded_dpath(
  int: N, int: E, array [int] of int: from, array [int] of int: to, array [int] of int: w,
  var int: source, var int: sink, array [int] of var bool: ns, array [int] of var bool: es,
  var int: weight_bound
) =
  pysolver_bounded_dpath(from, to, 1, ns, es, source, sink, w, weight_bound);
