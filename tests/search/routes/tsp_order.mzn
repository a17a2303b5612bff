include "instance.mzn";
array[P] of var P: next;
array[P] of var P: u;
constraint all_different(next) /\ u[0] = 0;
constraint forall(i in P)(next[i] != 0 -> u[next[i]] = u[i] + 1);
solve minimize sum(i in P)(d[i, next[i]]);
