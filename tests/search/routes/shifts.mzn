include "windows.mzn";
constraint forall(k in 1..K)(t[n + K + k] - t[n + k] <= 1100);
solve minimize distance;
