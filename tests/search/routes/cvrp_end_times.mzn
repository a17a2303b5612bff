include "giant_tour.mzn";
array[N] of var N: pred;
array[N] of var 0..Q: load;
array[N] of var 0..9000: t;
constraint forall(i in N)(next[pred[i]] = i);
constraint forall(i in S)(load[i] = 0 /\ t[i] = 0);
constraint forall(i in C union E)(load[i] = load[pred[i]] + q[at(i)]);
constraint forall(i in C union S)(t[i] + D[i, next[i]] <= t[next[i]]);
solve minimize sum(i in E)(t[i]);
