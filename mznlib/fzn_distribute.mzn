include "count.mzn";
include "count_eq.mzn";
include "fzn_global_cardinality.mzn";
include "fzn_global_cardinality_reif.mzn";

predicate fzn_distribute(
  array [int] of var int: count,
  array [int] of var int: cover,
  array [int] of var int: xs
) =
  if is_fixed(cover) then
    fzn_global_cardinality(array1d(xs), array1d(fix(cover)), array1d(count))
  else
    forall (i in index_set(cover)) (count_eq(xs, cover[i], count[i]))
  endif;
