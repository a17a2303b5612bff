include "pysolver_fixed_orders.mzn";

predicate fzn_lex_lesseq_bool(array [int] of var bool: xs, array [int] of var bool: ys);
test fzn_lex_lesseq_bool(array [int] of bool: xs, array [int] of bool: ys) =
  not pysolver_precedes(array1d(ys), array1d(xs));
