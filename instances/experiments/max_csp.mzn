% Violate the fewest of many all_different constraints: Régin's satisfiability sum, written with a
% reified global for each, or with its pairwise decomposition.

include "all_different.mzn";

int: values;
array [int] of set of int: allowed;
array [int] of set of int: scopes;
bool: is_global;

array [index_set(allowed)] of var 1..values: x;
array [index_set(scopes)] of var bool: holds;

constraint forall (i in index_set(allowed)) (x[i] in allowed[i]);
constraint forall (c in index_set(scopes)) (
  holds[c] <-> if is_global then all_different([x[i] | i in scopes[c]])
  else forall (i, j in scopes[c] where i < j) (x[i] != x[j])
  endif
);

solve minimize sum (c in index_set(scopes)) (not holds[c]);
