include "giant_tour.mzn";
int: m = n div 2;
array[N] of var 0..H: t;
array[N] of var 0..30: load;
array[N] of int: change = [if i <= m then q[i] elseif i <= 2 * m then -q[i - m] else 0 endif | i in N];
constraint forall(i in S)(load[i] = 0) /\ forall(i in 1..m)(t[i] in early[i] - 300..late[i] - 300);
constraint forall(i in C union S)(
  t[next[i]] >= t[i] + s + D[i, next[i]] /\ load[next[i]] = load[i] + change[next[i]]);
constraint forall(i in 1..m)(vehicle[i] = vehicle[i + m] /\ t[i] < t[i + m]);
solve minimize distance;
