include "instance.mzn";
array[P, P] of var bool: x;
array[C] of var 0..H: t;
array[C] of var 0..Q: load;
constraint forall(i, j in P where i = j \/ early[i] + s + d[i, j] > late[j])(not x[i, j]);
constraint forall(i in C)(sum(x[i, ..]) = 1 /\ sum(x[.., i]) = 1) /\ sum(x[0, ..]) <= K;
constraint forall(i in C)(t[i] in early[i]..late[i] /\ load[i] >= q[i]);
constraint forall(i, j in C where i != j)(
  t[j] >= t[i] + s + d[i, j] - H * (1 - x[i, j]) /\ load[j] >= load[i] + q[j] - 2 * Q * (1 - x[i, j]));
solve minimize sum(i, j in P)(d[i, j] * x[i, j]);
