include "instance.mzn";
array[P, P] of var 0..1: x;
array[C] of var 0..Q: u;
constraint forall(i in P)(x[i, i] = 0) /\ sum(x[0, ..]) <= K;
constraint forall(i in C)(sum(x[i, ..]) = 1 /\ sum(x[.., i]) = 1 /\ u[i] >= q[i]);
constraint forall(i, j in C where i != j)(u[i] - u[j] + Q * x[i, j] <= Q - q[j]);
solve minimize sum(i, j in P)(d[i, j] * x[i, j]);
