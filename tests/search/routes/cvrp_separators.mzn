include "instance.mzn";
int: L = n + K + 1;
array[1..L] of var P: x;
array[1..L] of var 0..Q: load;
constraint x[1] = 0 /\ x[L] = 0 /\ load[1] = 0;
constraint global_cardinality(x, [i | i in P], [K + 1] ++ [1 | i in C]);
constraint forall(p in 2..L)(load[p] = if x[p] = 0 then 0 else load[p - 1] + q[x[p]] endif);
solve minimize sum(p in 2..L)(d[x[p - 1], x[p]]);
