include "instance.mzn";
array[P] of var P: x;
constraint all_different(x);
solve minimize sum(p in P)(d[x[p], x[(p + 1) mod (n + 1)]]);
