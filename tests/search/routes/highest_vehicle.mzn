include "giant_tour.mzn";
array[N] of var 0..H: t;
constraint forall(i in C)(t[i] in early[i]..late[i]);
constraint forall(i in C union S)(t[next[i]] >= t[i] + s * (i in C) + D[i, next[i]]);
constraint bin_packing(Q, [vehicle[i] | i in C], [q[i] | i in C]);
solve minimize distance + 300 * max([vehicle[i] | i in C]);
