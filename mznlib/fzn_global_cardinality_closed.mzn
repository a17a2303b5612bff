include "global_cardinality.mzn";
include "pysolver_fixed_counts.mzn";

predicate fzn_global_cardinality_closed(
  array [int] of var int: xs,
  array [int] of int: cover,
  array [int] of var int: count
);
test fzn_global_cardinality_closed(
  array [int] of int: xs, array [int] of int: cover, array [int] of int: count
) =
  array2set(xs) subset array2set(cover) /\
  pysolver_meets_quotas(xs, array1d(cover), array1d(count), array1d(count));
