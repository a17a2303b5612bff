% A double round robin on a ring of six towns, where 64 is the least travel.
include "globals.mzn";
int: spelling;
set of int: TEAM = 1..6;
set of int: ROUND = 1..10;
array [TEAM, TEAM] of int: miles =
  array2d(TEAM, TEAM, [min(abs(a - b), 6 - abs(a - b)) | a, b in TEAM]);

array [TEAM, ROUND] of var TEAM: rival;
array [TEAM, ROUND] of var bool: is_host;
array [TEAM, 0..11] of var TEAM: town;
constraint forall (t in TEAM, r in ROUND) (
  rival[t, r] != t /\ rival[rival[t, r], r] = t /\ is_host[rival[t, r], r] != is_host[t, r]
  /\ town[t, r] = if is_host[t, r] then t else rival[t, r] endif);
constraint forall (t in TEAM) (
  town[t, 0] = t /\ town[t, 11] = t
  /\ all_different([rival[t, r] + 6 * is_host[t, r] | r in ROUND])
  /\ sliding_sum(1, 3, 4, is_host[t, ..])
  /\ forall (r in 1..9) (rival[t, r] != rival[t, r + 1]));
solve minimize sum (t in TEAM, r in 0..10) (miles[town[t, r], town[t, r + 1]]) - 64;
