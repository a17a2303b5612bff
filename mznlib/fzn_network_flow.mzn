predicate pysolver_network_flow(
  array [int] of int: tails, array [int] of int: heads, int: first, array [int] of int: balance,
  array [int] of var int: flow
);
test pysolver_network_flow(
  array [int] of int: tails, array [int] of int: heads, int: first, array [int] of int: balance,
  array [int] of int: flow
) =
  let {
    array [int] of int: flow_1 = array1d(flow);
  } in
    forall (n in index_set(balance)) (
      sum (e in index_set(tails)) (flow_1[e] * ((tails[e] = n) - (heads[e] = n))) = balance[n]
    );

predicate fzn_network_flow(
  array [int, 1..2] of int: arcs, array [int] of int: balance, array [int] of var int: flow
) =
  pysolver_network_flow(
    [arcs[e, 1] | e in index_set_1of2(arcs)],
    [arcs[e, 2] | e in index_set_1of2(arcs)],
    if length(balance) = 0 then 1 else min(index_set(balance)) endif,
    balance,
    flow
  );
