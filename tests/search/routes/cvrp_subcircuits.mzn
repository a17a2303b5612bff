include "instance.mzn";
array[1..K, P] of var P: next;
constraint forall(k in 1..K)(subcircuit([next[k, i] + 1 | i in P]));
constraint forall(i in C)(sum(k in 1..K)(next[k, i] != i) = 1);
constraint forall(k in 1..K, i in C)(next[k, i] != i -> next[k, 0] != 0);
constraint forall(k in 1..K)(sum(i in C)(q[i] * (next[k, i] != i)) <= Q);
solve minimize sum(k in 1..K, i in P)(d[i, next[k, i]]);
