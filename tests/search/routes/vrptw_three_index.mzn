include "instance.mzn";
array[1..K, P, P] of var bool: x;
array[1..K, P] of var bool: y;
array[1..K, C] of var 0..H: t;
constraint forall(k in 1..K, i in P)(
  not x[k, i, i] /\ sum(x[k, i, ..]) = y[k, i] /\ sum(x[k, .., i]) = y[k, i]);
constraint forall(i in C)(sum(y[.., i]) = 1 /\ forall(k in 1..K)(t[k, i] in early[i]..late[i]));
constraint forall(k in 1..K)(sum(i in C)(q[i] * y[k, i]) <= Q);
constraint forall(k in 1..K, i, j in C where i != j)(
  t[k, j] >= t[k, i] + s + d[i, j] - H * (1 - x[k, i, j]));
solve minimize sum(k in 1..K, i, j in P)(d[i, j] * x[k, i, j]);
