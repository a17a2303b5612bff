include "windows.mzn";
constraint forall(i in 1..n div 3)(vehicle[i] != vehicle[n - i] /\ vehicle[i] != vehicle[i + n div 3]);
constraint forall(i in 1..n div 20)(vehicle[3 * i] = vehicle[3 * i + 1]);
solve minimize distance;
