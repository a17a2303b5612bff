include "instance.mzn";
array[C] of var P: x;
constraint alldifferent_except_0(x) /\ forall(p in 2..n)(x[p - 1] = 0 -> x[p] = 0);
constraint d[0, x[1]] + sum(p in 2..n)(d[x[p - 1], x[p]]) + d[x[n], 0] <= 1200;
solve maximize sum(p in C)(prize[x[p]]);
