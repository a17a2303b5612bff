% One cardinality constraint over random intervals, so nearly all of the time is its filter's.
include "cardinality_strength.mzn";

array [int] of int: lo;
array [int] of int: hi;
array [int] of int: least;
array [int] of int: most;
array [int] of var int: x :: add_to_output =
  [let { var lo[i]..hi[i]: v } in v | i in index_set(lo)];

constraint cardinality(x, [v | v in index_set(least)], least, most);

solve :: int_search(x, first_fail, indomain_min) satisfy;
