include "instance.mzn";
array[P] of var P: pred;
array[P] of var 0..closes[0]: arrival;
array[P] of var 0..closes[0]: departure;
constraint circuit(pred) /\ departure[0] = 0;
constraint forall(i in C)(departure[i] = max(arrival[i], opens[i]));
constraint forall(i in P)(arrival[i] = departure[pred[i]] + d[pred[i], i] /\ arrival[i] <= closes[i]);
solve minimize sum(i in P)(d[pred[i], i]);
