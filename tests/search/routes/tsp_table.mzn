include "instance.mzn";
array[P] of var P: next;
array[P] of var 0..600: leg;
constraint circuit(next);
constraint forall(i in P)(table([next[i], leg[i]], array2d(P, 1..2, [[j, d[i, j]][c] | j in P, c in 1..2])));
solve minimize sum(leg);
