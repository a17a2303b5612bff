% Seat 1..n in a circle so that neighbours add up to a prime, and as many opposites as possible.
include "all_different.mzn";
predicate prime_sum(var int: a, var int: b);
predicate prime_sum_reif(var int: a, var int: b, var bool: holds);

int: n = 14;
array[1..n] of var 1..n: seat;
constraint all_different(seat) /\ seat[1] = 1;
constraint forall(i in 1..n)(prime_sum(seat[i], seat[i mod n + 1]));
solve maximize sum(i in 1..n div 2)(prime_sum(seat[i], seat[i + n div 2]));
