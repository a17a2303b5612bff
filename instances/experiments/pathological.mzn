% Puget's worst case: nested Hall intervals, which fix all 2n + 1 variables without search.
include "cardinality_strength.mzn";

int: n;
array [int] of var int: x :: add_to_output =
  [let { var min(i, 0)..max(i, 0): v } in v | i in -n..n];

constraint each_occurs(x, -n..n, 1, 1);

solve :: int_search(x, input_order, indomain_min) satisfy;
