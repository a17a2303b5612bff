include "instance.mzn";
array[C] of var P: next;
array[C] of var 0..H: t;
array[C] of var 0..Q: load;
constraint forall(i in C)(next[i] != i /\ t[i] in early[i]..late[i] /\ load[i] >= q[i]);
constraint forall(i in C)(next[i] != 0 ->
  t[next[i]] >= t[i] + s + d[i, next[i]] /\ load[next[i]] >= load[i] + q[next[i]]);
array[1..K] of var P: first;
constraint alldifferent_except_0(first ++ next);
constraint sum(k in 1..K)(first[k] > 0) = sum(i in C)(next[i] = 0);
solve minimize sum(i in C)(d[i, next[i]]) + sum(k in 1..K)(d[0, first[k]]);
