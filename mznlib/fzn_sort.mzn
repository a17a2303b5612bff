include "alldifferent.mzn";
include "increasing.mzn";

predicate fzn_sort(array [int] of var int: xs, array [int] of var int: ys);
test fzn_sort(array [int] of int: xs, array [int] of int: ys) =
  length(xs) = length(ys) /\ sort(array1d(xs)) = array1d(ys);
