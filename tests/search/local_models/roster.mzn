% Day, night or off. The wishes follow a roster that keeps the rules, so all can be granted.
include "globals.mzn";
int: spelling;
set of int: NURSE = 1..8;
set of int: DAY = 1..12;
array [NURSE, DAY] of var 1..3: shift;
array [DAY] of var 0..8: under;
array [DAY] of var 0..8: over;
function int: wish(int: n, int: d) = [1, 1, 2, 3][(n + d) mod 4 + 1];

constraint shift[1, 2] = 3 /\ shift[4, 7] = 3;
constraint forall (d in DAY) (count(shift[.., d], 2) = 2);
constraint forall (d in DAY) (sum (n in NURSE) (shift[n, d] = 1) + under[d] - over[d] = 4);
constraint forall (n in NURSE) (
  if spelling = 1 then regular(shift[n, ..], 2, 3, [| 1, 2, 1 | 0, 0, 1 |], 1, 1..2)
  else forall (d in 1..11) (table([shift[n, d], shift[n, d + 1]], [| 1, 1 | 1, 2 | 2, 3 | 3, 1 |])) endif);
solve minimize sum (n in NURSE, d in DAY) (shift[n, d] != wish(n, d)) + 9 * sum(under) + sum(over);
