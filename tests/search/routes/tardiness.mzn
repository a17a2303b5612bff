include "giant_tour.mzn";
array[N] of var 0..9000: t;
constraint forall(i in C union S)(t[next[i]] >= t[i] + s * (i in C) + D[i, next[i]]);
constraint forall(i in C)(t[i] >= early[i]);
solve minimize distance + sum(i in C)(3 * max(0, t[i] - early[i] - 100));
