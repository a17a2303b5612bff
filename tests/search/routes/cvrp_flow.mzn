include "instance.mzn";
array[P, P] of var 0..1: x;
array[P, P] of var 0..Q: f;
constraint forall(i in P)(x[i, i] = 0) /\ sum(x[0, ..]) <= K;
constraint forall(i in C)(sum(x[i, ..]) = 1 /\ sum(x[.., i]) = 1);
constraint forall(i in C)(sum(f[.., i]) - sum(f[i, ..]) = q[i]);
constraint forall(i, j in P)(f[i, j] <= Q * x[i, j]);
solve minimize sum(i, j in P)(d[i, j] * x[i, j]);
