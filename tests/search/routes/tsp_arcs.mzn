include "instance.mzn";
array[P, P] of var bool: x;
array[C] of var C: u;
constraint forall(i in P)(not x[i, i] /\ sum(x[i, ..]) = 1);
constraint forall(j in reverse([j | j in P]))(sum(x[.., j]) = 1);
constraint forall(i, j in C where i != j)(x[i, j] -> u[j] >= u[i] + 1);
solve minimize sum(i, j in P)(d[i, j] * x[i, j]);
