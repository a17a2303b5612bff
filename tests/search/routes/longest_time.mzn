include "giant_tour.mzn";
array[N] of var 0..9000: t;
constraint bin_packing_capa([Q | k in 1..K], vehicle[C], q[C]);
constraint forall(i in C union S)(t[next[i]] = t[i] + D[i, next[i]]) /\ forall(i in S)(t[i] = 0);
solve minimize max(t[E]);
