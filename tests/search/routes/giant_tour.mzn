include "instance.mzn";
array[N] of var N: next;
array[N] of var 1..K: vehicle;
constraint circuit(next);
constraint forall(k in 1..K)(
  next[n + K + k] = n + k mod K + 1 /\ vehicle[n + k] = k /\ vehicle[n + K + k] = k);
constraint forall(i in C union S)(vehicle[next[i]] = vehicle[i]);
var int: distance = sum(i in C union S)(D[i, next[i]]);
