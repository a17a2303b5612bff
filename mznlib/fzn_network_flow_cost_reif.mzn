% MiniZinc reifies `fzn_network_flow_cost` through its body.
predicate pysolver_network_flow_cost_reif(
  array [int] of int: tails, array [int] of int: heads, int: first, array [int] of int: balance,
  array [int] of var int: flow, array [int] of int: weight, var int: total, var bool: b
);
predicate pysolver_network_flow_cost_imp(
  array [int] of int: tails, array [int] of int: heads, int: first, array [int] of int: balance,
  array [int] of var int: flow, array [int] of int: weight, var int: total, var int: b
) =
  pysolver_network_flow_cost_reif(
    tails, heads, first, balance, flow, weight, total, pysolver_truth(b)
  );
