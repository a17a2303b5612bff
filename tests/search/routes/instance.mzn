% Customers 1..n around depot 0, with K vehicles, drawn by a fixed formula.
include "globals.mzn";
int: n;
int: K = n div 6 + 1;
function int: draw(int: i, int: salt, int: count) =
  let { int: a = (i * 7919 + salt * 104729) mod 65521 } in (a * a div 7 + a * 31) mod 65521 mod count;
set of int: C = 1..n;
set of int: P = 0..n;
array[P] of int: px = array1d(P, [if i = 0 then 200 else draw(i, 1, 400) endif | i in P]);
array[P] of int: py = array1d(P, [if i = 0 then 200 else draw(i, 2, 400) endif | i in P]);
array[P, P] of int: d =
  array2d(P, P, [ceil(sqrt(pow(px[i] - px[j], 2) + pow(py[i] - py[j], 2))) | i, j in P]);
array[P] of int: q = array1d(P, [if i = 0 then 0 else 1 + draw(i, 3, 20) endif | i in P]);
array[P] of int: prize = array1d(P, [if i = 0 then 0 else 5 + draw(i, 5, 40) endif | i in P]);
int: Q = 100;
int: H = 2400;
int: s = 20;
array[P] of int: early = array1d(P, [if i = 0 then 0 else 300 + draw(i, 4, 1400) endif | i in P]);
array[P] of int: late = array1d(P, [if i = 0 then H else early[i] + 350 endif | i in P]);

% Wider windows, around a sweep that one vehicle can make.
array[C] of int: sweep = arg_sort([(px[i] div 100) * 1000 + py[i] | i in C]);
array[C] of int: due = [
  let { int: at = arg_max([sweep[p] = i | p in C]) } in
  d[0, sweep[1]] + sum(p in 2..at)(d[sweep[p - 1], sweep[p]]) + 500 | i in C];
array[P] of int: closes = array1d(P, [max(due) + 400] ++ due);
array[P] of int: opens = array1d(P, [0] ++ [max(0, due[i] - 1000) | i in C]);

% A giant tour has a start and an end for each vehicle.
set of int: S = n + 1..n + K;
set of int: E = n + K + 1..n + 2 * K;
set of int: N = 1..n + 2 * K;
function int: at(int: i) = if i in C then i else 0 endif;
array[N, N] of int: D = array2d(N, N, [d[at(i), at(j)] | i, j in N]);
