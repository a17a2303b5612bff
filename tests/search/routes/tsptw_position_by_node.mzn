include "instance.mzn";
array[P] of var P: x;
array[P] of var 0..closes[0]: t;
constraint all_different(x) /\ x[0] = 0 /\ forall(i in P)(t[i] in opens[i]..closes[i]);
constraint forall(p in C)(t[x[p]] >= t[x[p - 1]] + d[x[p - 1], x[p]]);
solve minimize sum(p in C)(d[x[p - 1], x[p]]) + d[x[n], 0];
