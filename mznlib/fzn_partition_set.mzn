include "all_disjoint.mzn";

predicate fzn_partition_set(array [int] of var set of int: xs, set of int: universe);
test fzn_partition_set(array [int] of set of int: xs, set of int: universe) =
  array_union(xs) = universe /\ card(universe) = sum (s in xs) (card(s));
