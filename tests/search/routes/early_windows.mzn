% Windows that open before a vehicle can arrive, so that the leg from the depot counts.
include "giant_tour.mzn";
array[N] of var 0..H: t;
array[N] of int: opening = [if i in C then i else 0 endif | i in N];
constraint forall(i in C)(t[i] in opening[i]..d[0, i] + 400) /\ forall(i in S)(t[i] = 0);
constraint forall(i in C union S)(t[next[i]] = max(opening[next[i]], t[i] + D[i, next[i]]));
solve minimize distance;
