include "instance.mzn";
array[P, P, 1..K] of var 0..1: x;
array[C] of var C: u;
constraint forall(i in P, k in 1..K)(x[i, i, k] = 0 /\ sum(x[i, .., k]) = sum(x[.., i, k]));
constraint forall(j in C)(sum(x[.., j, ..]) = 1);
constraint forall(k in 1..K)(sum(x[0, .., k]) <= 1 /\ sum(i in P, j in C)(q[j] * x[i, j, k]) <= Q);
constraint forall(i, j in C where i != j)(u[j] >= u[i] + 1 - n * (1 - sum(x[i, j, ..])));
solve minimize sum(i, j in P, k in 1..K)(d[i, j] * x[i, j, k]);
