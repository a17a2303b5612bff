include "global_cardinality_low_up.mzn";

predicate fzn_alldifferent_except(array [int] of var int: xs, set of int: except);
test fzn_alldifferent_except(array [int] of int: xs, set of int: except) =
  card(array2set(xs) diff except) = sum (x in xs) (not (x in except));
