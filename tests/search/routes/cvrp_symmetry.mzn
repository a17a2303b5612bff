include "giant_tour.mzn";
constraint forall(k in 1..K)(sum(i in C where vehicle[i] = k)(q[i]) <= Q);
constraint seq_precede_chain(vehicle[C]);
solve minimize distance;
