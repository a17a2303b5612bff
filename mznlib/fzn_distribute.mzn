include "count_eq.mzn";
include "global_cardinality.mzn";

predicate fzn_distribute(
  array [int] of var int: count,
  array [int] of var int: cover,
  array [int] of var int: xs
) =
  if is_fixed(cover) then
    global_cardinality(xs, fix(cover), count)
  else
    forall (i in index_set(cover)) (count_eq(xs, cover[i], count[i]))
  endif;
