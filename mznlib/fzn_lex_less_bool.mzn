include "pysolver_fixed_orders.mzn";

predicate fzn_lex_less_bool(array [int] of var bool: xs, array [int] of var bool: ys);
test fzn_lex_less_bool(array [int] of bool: xs, array [int] of bool: ys) =
  pysolver_precedes(array1d(xs), array1d(ys));
