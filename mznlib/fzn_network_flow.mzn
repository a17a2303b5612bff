predicate pysolver_network_flow(
  array [int] of int: tails, array [int] of int: heads, int: first, array [int] of int: balance,
  array [int] of var int: flow
);
test pysolver_network_flow(
  array [int] of int: tails, array [int] of int: heads, int: first, array [int] of int: balance,
  array [int] of int: flow
) =
  forall (n in index_set(balance)) (
    let { int: node = n - min(index_set(balance)) + first } in
      sum (e in index_set(flow)) (flow[e] * ((tails[e] = node) - (heads[e] = node))) = balance[n]
  );

predicate fzn_network_flow(
  array [int, 1..2] of int: arcs, array [int] of int: balance, array [int] of var int: flow
) =
  pysolver_network_flow(
    array1d(index_set(flow), [arcs[e, 1] | e in index_set_1of2(arcs)]),
    array1d(index_set(flow), [arcs[e, 2] | e in index_set_1of2(arcs)]),
    if length(balance) = 0 then 1 else min(index_set(balance)) endif,
    balance,
    flow
  );
