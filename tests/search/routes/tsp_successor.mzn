include "instance.mzn";
array[P] of var P: next;
constraint circuit(next);
solve minimize sum(i in P)(d[i, next[i]]);
