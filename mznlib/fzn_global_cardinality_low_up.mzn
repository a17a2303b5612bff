include "count_fn.mzn";
include "pysolver_fixed_counts.mzn";

predicate fzn_global_cardinality_low_up(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of int: lower_bound,
  array [int] of int: upper_bound
);
test fzn_global_cardinality_low_up(
  array [int] of int: xs, array [int] of int: cover, array [int] of int: lower_bound,
  array [int] of int: upper_bound
) = pysolver_meets_quotas(xs, array1d(cover), array1d(lower_bound), array1d(upper_bound));
