include "giant_tour.mzn";
constraint bin_packing_capa([Q | k in 1..K], vehicle[C], q[C]);
solve minimize distance;
