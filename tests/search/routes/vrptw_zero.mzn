include "instance.mzn";
array[C] of var P: next;
array[C] of var 0..H: t;
array[C] of var 0..Q: load;
constraint forall(i in C)(next[i] != i /\ t[i] in early[i]..late[i] /\ load[i] >= q[i]);
constraint forall(i in C)(next[i] != 0 ->
  t[next[i]] >= t[i] + s + d[i, next[i]] /\ load[next[i]] >= load[i] + q[next[i]]);
constraint alldifferent_except_0(next) /\ count(next, 0) <= K;
solve minimize sum(i in C)(d[i, next[i]] + d[0, i] * (not exists(j in C)(next[j] = i)));
