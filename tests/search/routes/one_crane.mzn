include "windows.mzn";
constraint disjunctive([t[i] | i in C where i mod 5 = 0], [4000 div n | i in C where i mod 5 = 0]);
solve minimize distance;
