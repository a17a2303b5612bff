% Order cars on a line so that no station, which fits one option, gets too many in a row.
include "cardinality_strength.mzn";

array [int] of int: demand;  % by configuration
array [int, int] of 0..1: needs;  % by configuration and option
array [int] of int: capacity;  % by option: the most cars with it in any window
array [int] of int: window;

int: n = sum(demand);
set of int: Option = index_set(window);
array [1..n] of var index_set(demand): car;
array [Option, 1..n] of var 0..1: fitted =
  array2d(Option, 1..n, [needs[.., o][car[i]] | o in Option, i in 1..n]);

constraint cardinality(car, [c | c in index_set(demand)], demand, demand);
constraint forall (o in Option, i in 1..n - window[o] + 1) (
  each_occurs(fitted[o, i..i + window[o] - 1], {1}, 0, capacity[o])
);

% Implied: the last k windows can take only so many, and the cars before them must take the rest.
constraint forall (o in Option, k in 1..(n - 1) div window[o]) (
  let {
    int: rest = sum (c in index_set(demand)) (demand[c] * needs[c, o]) - k * capacity[o];
  } in rest > 0 -> each_occurs(fitted[o, 1..n - k * window[o]], {1}, rest, n)
);

solve :: int_search(car, first_fail, indomain_min) satisfy;
