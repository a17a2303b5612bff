include "fzn_network_flow.mzn";

predicate pysolver_network_flow_cost(
  array [int] of int: tails, array [int] of int: heads, int: first, array [int] of int: balance,
  array [int] of var int: flow, array [int] of int: weight, var int: total
);
test pysolver_network_flow_cost(
  array [int] of int: tails, array [int] of int: heads, int: first, array [int] of int: balance,
  array [int] of int: flow, array [int] of int: weight, int: total
) =
  pysolver_network_flow(tails, heads, first, balance, flow)
    /\ total = sum (e in index_set(flow)) (weight[e] * flow[e]);

predicate fzn_network_flow_cost(
  array [int, 1..2] of int: arcs, array [int] of int: balance, array [int] of int: weight,
  array [int] of var int: flow, var int: total_cost
) =
  pysolver_network_flow_cost(
    array1d(index_set(flow), [arcs[e, 1] | e in index_set_1of2(arcs)]),
    array1d(index_set(flow), [arcs[e, 2] | e in index_set_1of2(arcs)]),
    if length(balance) = 0 then 1 else min(index_set(balance)) endif,
    balance,
    flow,
    weight,
    total_cost
  );
