include "windows.mzn";
constraint forall(i in 1..n div 10 + 1)((vehicle[i] + vehicle[2 * i + 1]) mod 2 = 1);
constraint forall(i in 1..n div 10)(next[next[5 * i]] > n div 2);
solve minimize distance;
