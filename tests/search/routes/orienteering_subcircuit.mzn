include "instance.mzn";
array[1..n + 1] of var 1..n + 1: next;
constraint subcircuit(next) /\ next[1] != 1;
constraint sum(i in P)(d[i, next[i + 1] - 1]) <= 1200;
solve maximize sum(i in C)(prize[i] * (next[i + 1] != i + 1));
