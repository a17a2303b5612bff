include "windows.mzn";
constraint disjunctive([t[i] | i in C where i mod 2 = 0], [2400 div n | i in C where i mod 2 = 0]);
solve minimize distance;
