include "instance.mzn";
set of int: NODE = 1..n + K;
array[NODE] of var NODE: next;
array[C] of var 0..H: t;
array[C] of var 0..Q: load;
constraint circuit(next) /\ forall(i in C)(t[i] in early[i]..late[i] /\ load[i] >= q[i]);
constraint forall(i, j in C where i != j)(
  next[i] = j -> t[j] >= t[i] + s + d[i, j] /\ load[j] >= load[i] + q[j]);
solve minimize sum(i in NODE, j in NODE where i != j)(D[i, j] * (next[i] = j));
