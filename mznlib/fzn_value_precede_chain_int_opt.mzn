include "pysolver_value_precede_chain_opt.mzn";

predicate fzn_value_precede_chain_int_opt(
  array [int] of int: order,
  array [int] of var opt int: xs
) =
  pysolver_value_precede_chain_opt(order, [occurs(x) | x in xs], [deopt(x) | x in xs]);
