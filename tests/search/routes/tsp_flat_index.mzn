include "instance.mzn";
array[P] of var P: x;
constraint all_different(x) /\ x[0] = 0;
solve minimize sum(p in C)(array1d(d)[x[p - 1] * (n + 1) + x[p] + 1]) + d[x[n], 0];
