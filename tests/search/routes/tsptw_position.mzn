include "instance.mzn";
array[C] of var C: x;
array[C] of var 0..closes[0]: t;
constraint all_different(x) /\ t[1] >= d[0, x[1]];
constraint forall(p in 2..n)(t[p] >= t[p - 1] + d[x[p - 1], x[p]]);
constraint forall(p in C)(t[p] >= opens[x[p]] /\ t[p] <= closes[x[p]]);
solve minimize d[0, x[1]] + sum(p in 2..n)(d[x[p - 1], x[p]]) + d[x[n], 0];
