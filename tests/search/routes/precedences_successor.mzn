include "instance.mzn";
array[P] of var P: next;
array[P] of var P: rank;
constraint circuit(next) /\ rank[0] = 0 /\ forall(i in 1..n div 2)(rank[i] < rank[i + n div 2]);
constraint forall(i in P)(rank[next[i]] = if next[i] = 0 then 0 else rank[i] + 1 endif);
solve minimize sum(i in P)(d[i, next[i]]);
