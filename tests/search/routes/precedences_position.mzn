include "instance.mzn";
array[C] of var C: x;
array[C] of var C: rank;
constraint inverse(x, rank) /\ forall(i in 1..n div 2)(rank[i] < rank[i + n div 2]);
solve minimize d[0, x[1]] + sum(p in 2..n)(d[x[p - 1], x[p]]) + d[x[n], 0];
