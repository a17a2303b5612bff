% Langford's problem: arrange two copies of 1..n so that k numbers lie between the copies of k.

include "all_different.mzn";

int: n;
bool: with_copy;

array [1..2 * n] of var 1..2 * n: place;  % the copies of k are at place[2k - 1] and place[2k]
var bool: holds;

constraint forall (k in 1..n) ((place[2 * k] = place[2 * k - 1] + k + 1) :: domain);
constraint all_different(place);

% Reversed, or MiniZinc would recognise the constraint above and replace the copy by true.
constraint holds <-> if with_copy then all_different(reverse(place)) else true endif;

solve :: int_search(place, first_fail, indomain_min) satisfy;
