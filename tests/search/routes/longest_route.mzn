include "giant_tour.mzn";
constraint bin_packing_capa([Q | k in 1..K], vehicle[C], q[C]);
solve minimize max(k in 1..K)(sum(i in C union S where vehicle[i] = k)(D[i, next[i]]));
