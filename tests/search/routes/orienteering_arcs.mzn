include "instance.mzn";
array[P, P] of var 0..1: x;
array[P] of var 0..1: y;
array[C] of var C: u;
constraint y[0] = 1 /\ forall(i in P)(x[i, i] = 0 /\ sum(x[i, ..]) = y[i] /\ sum(x[.., i]) = y[i]);
constraint forall(i, j in C where i != j)(u[i] - u[j] + n * x[i, j] <= n - 1);
constraint sum(i, j in P)(d[i, j] * x[i, j]) <= 1200;
solve maximize sum(i in C)(prize[i] * y[i]);
