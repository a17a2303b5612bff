include "fzn_disjoint.mzn";

predicate fzn_all_disjoint(array [int] of var set of int: xs);
test fzn_all_disjoint(array [int] of set of int: xs) =
  card(array_union(xs)) = sum (s in xs) (card(s));
