% Rooms on a grid. A flow joins each two that are neighbours in a hidden plan, which is optimal.
include "globals.mzn";
int: spelling;
int: side = 4;
set of int: N = 1..side * side;
function int: apart(int: a, int: b) =
  abs((a - 1) mod side - (b - 1) mod side) + abs((a - 1) div side - (b - 1) div side);
array [N, N] of int: distance = array2d(N, N, [apart(a, b) | a, b in N]);
array [N, N] of int: flow = array2d(N, N, [
  (apart(a * 7 mod 16 + 1, b * 7 mod 16 + 1) = 1) * (1 + a * b mod 5) | a, b in N]);
int: least = sum(flow) div 2;

var int: cost = if spelling = 1 then
  let { array [N] of var N: place; constraint all_different(place) } in
  sum (a, b in N where a < b /\ flow[a, b] > 0) (flow[a, b] * distance[place[a], place[b]])
elseif spelling = 2 then
  let { array [N] of var N: place; array [N] of var N: room; constraint inverse(place, room) } in
  sum (a, b in N where a < b) (distance[a, b] * flow[room[a], room[b]])
else
  let {
    array [N, N] of var 0..1: at;
    constraint forall (a in N) (sum(at[a, ..]) = 1 /\ sum(at[.., a]) = 1);
    array [N] of var int: x = [sum (b in N) ((b - 1) mod side * at[a, b]) | a in N];
    array [N] of var int: y = [sum (b in N) ((b - 1) div side * at[a, b]) | a in N];
  } in sum (a, b in N where a < b /\ flow[a, b] > 0) (
    let { var 0..side: dx; constraint dx >= x[a] - x[b] /\ dx >= x[b] - x[a] } in
    flow[a, b] * (dx + abs(y[a] - y[b])))
endif;
solve minimize cost - least;
