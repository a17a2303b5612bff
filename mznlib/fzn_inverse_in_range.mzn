include "global_cardinality.mzn";
include "pysolver_first_index.mzn";
include "pysolver_inverse_in_range.mzn";

predicate fzn_inverse_in_range(array [int] of var int: xs, array [int] of var int: ys) =
  pysolver_inverse_in_range(xs, pysolver_first_index(xs), ys, pysolver_first_index(ys));
