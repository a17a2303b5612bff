include "pysolver_increasing_opt.mzn";
include "pysolver_underlying.mzn";

predicate fzn_increasing_int_opt_reif(array [int] of var opt int: xs, var bool: b) =
  pysolver_increasing_opt_reif([occurs(x) | x in xs], pysolver_underlying(xs), b);

predicate fzn_increasing_int_opt_imp(array [int] of var opt int: xs, var int: b) =
  fzn_increasing_int_opt_reif(xs, pysolver_truth(b));
