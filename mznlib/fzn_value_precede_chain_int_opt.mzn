include "pysolver_underlying.mzn";
include "pysolver_value_precede_chain_opt.mzn";
include "value_precede_chain.mzn";

predicate fzn_value_precede_chain_int_opt(
  array [int] of int: order,
  array [int] of var opt int: xs
) =
  pysolver_value_precede_chain_opt(order, [occurs(x) | x in xs], pysolver_underlying(xs));
