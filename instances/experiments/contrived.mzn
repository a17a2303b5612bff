% A permutation that is woken at every node of a search which it cannot shorten. The search tries
% to put pigeons into too few holes, and each pigeon fixes one variable of the permutation.

include "all_different.mzn";

int: n;
int: holes;
bool: with_copy;

set of int: Pigeon = 1..holes + 1;

array [Pigeon] of var 1..holes: hole;
array [1..n] of var 1..n: x;
var bool: holds;

constraint forall (p, q in Pigeon where p < q) (hole[p] != hole[q]);
constraint forall (p in Pigeon) (x[p] = holes * (p - 1) + hole[p]);
constraint all_different(x);

% Reversed, or MiniZinc would recognise the constraint above and replace the copy by true.
constraint holds <-> if with_copy then all_different(reverse(x)) else true endif;

solve :: int_search(hole, input_order, indomain_min) satisfy;
