include "giant_tour.mzn";
array[N] of var 0..H: t;
array[N] of var 0..Q: load;
constraint forall(i in C)(t[i] in early[i]..late[i]) /\ forall(i in S)(load[i] = 0);
constraint forall(i in C union S)(
  t[next[i]] >= t[i] + s * (i in C) + D[i, next[i]] /\ load[next[i]] = load[i] + q[at(i)]);
