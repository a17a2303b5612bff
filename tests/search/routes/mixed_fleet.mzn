include "windows.mzn";
constraint forall(i in C)(load[next[i]] <= [60 + 20 * (k mod 3) | k in 1..K][vehicle[i]]);
constraint forall(i in C where i mod 10 = 0)(vehicle[i] <= 2 + K div 2);
solve minimize distance + sum(k in 1..K)((50 + 50 * (k mod 3)) * (next[n + k] != n + K + k));
