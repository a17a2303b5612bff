% The shortest schedule of a basic block, on a processor that issues two instructions of each kind
% in a cycle.
include "cardinality_strength.mzn";

array [int] of int: kind;
array [int, 1..3] of int: dependences;  % producer, consumer, latency
int: horizon;

array [index_set(kind)] of var 1..horizon: cycle;
var 1..horizon: last;

constraint forall (d in index_set_1of2(dependences)) (
  cycle[dependences[d, 1]] + dependences[d, 3] <= cycle[dependences[d, 2]]
);
constraint forall (c in cycle) (c <= last);
constraint forall (k in array2set(kind)) (
  each_occurs([cycle[i] | i in index_set(kind) where kind[i] = k], 1..horizon, 0, 2)
);

solve
  :: seq_search([
    int_search([last], input_order, indomain_min),
    int_search(cycle, first_fail, indomain_min),
  ])
  minimize last;
