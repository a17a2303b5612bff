% MiniZinc reifies `fzn_network_flow` through its body.
predicate pysolver_network_flow_reif(
  array [int] of int: tails, array [int] of int: heads, int: first, array [int] of int: balance,
  array [int] of var int: flow, var bool: b
);
predicate pysolver_network_flow_imp(
  array [int] of int: tails, array [int] of int: heads, int: first, array [int] of int: balance,
  array [int] of var int: flow, var int: b
) =
  pysolver_network_flow_reif(tails, heads, first, balance, flow, pysolver_truth(b));
