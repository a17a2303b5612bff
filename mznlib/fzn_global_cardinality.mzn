include "count.mzn";
include "pysolver_fixed_counts.mzn";

predicate fzn_global_cardinality(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of var int: count
);
test fzn_global_cardinality(
  array [int] of int: xs, array [int] of int: cover, array [int] of int: count
) = pysolver_meets_quotas(xs, array1d(cover), array1d(count), array1d(count));
