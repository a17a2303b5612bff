include "pysolver_fixed_orders.mzn";

predicate fzn_value_precede_int(int: before, int: after, array [int] of var int: xs);
test fzn_value_precede_int(int: before, int: after, array [int] of int: xs) =
  pysolver_follows_chain([before, after], array1d(xs));
