include "pysolver_fixed_orders.mzn";
include "seq_precede_chain.mzn";

predicate fzn_value_precede_chain_int(array [int] of int: order, array [int] of var int: xs);
test fzn_value_precede_chain_int(array [int] of int: order, array [int] of int: xs) =
  pysolver_follows_chain(array1d(order), array1d(xs));
