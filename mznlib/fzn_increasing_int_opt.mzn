include "pysolver_increasing_opt.mzn";
include "pysolver_underlying.mzn";

predicate fzn_increasing_int_opt(array [int] of var opt int: xs) =
  pysolver_increasing_opt([occurs(x) | x in xs], pysolver_underlying(xs));
