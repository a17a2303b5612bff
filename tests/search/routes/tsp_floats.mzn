include "instance.mzn";
array[P, P] of float: miles = array2d(P, P, [d[i, j] / 8 | i, j in P]);
array[P] of var P: next;
constraint circuit(next);
solve minimize 8 * sum(i in P)(miles[i, next[i]]);
