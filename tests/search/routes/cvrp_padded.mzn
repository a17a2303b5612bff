include "instance.mzn";
int: L = min(n, 16);
array[1..K, 1..L] of var P: x;
constraint forall(i in C)(count(array1d(x), i) = 1);
constraint forall(k in 1..K, p in 2..L)(x[k, p - 1] = 0 -> x[k, p] = 0);
constraint forall(k in 1..K)(sum(p in 1..L)(q[x[k, p]]) <= Q);
solve minimize sum(k in 1..K)(d[0, x[k, 1]] + sum(p in 2..L)(d[x[k, p - 1], x[k, p]]) + d[x[k, L], 0]);
