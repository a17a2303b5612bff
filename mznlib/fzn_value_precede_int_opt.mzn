include "pysolver_underlying.mzn";
include "pysolver_value_precede_chain_opt.mzn";
include "value_precede.mzn";

predicate fzn_value_precede_int_opt(int: before, int: after, array [int] of var opt int: xs) =
  pysolver_value_precede_chain_opt(
    [before, after], [occurs(x) | x in xs], pysolver_underlying(xs)
  );
