include "instance.mzn";
array[C] of var C: x;
array[C] of var 0..closes[0]: t;
constraint all_different(x) /\ t[1] = max(d[0, x[1]], opens[x[1]]);
constraint forall(p in 2..n)(t[p] = max(t[p - 1] + d[x[p - 1], x[p]], opens[x[p]]));
constraint forall(p in C)(t[p] <= closes[x[p]]);
solve minimize t[n] + d[x[n], 0];
