include "pysolver_fixed_orders.mzn";

predicate fzn_lex_less_int(array [int] of var int: xs, array [int] of var int: ys);
test fzn_lex_less_int(array [int] of int: xs, array [int] of int: ys) =
  pysolver_precedes(array1d(xs), array1d(ys));
