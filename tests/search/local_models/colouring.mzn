% A graph that five colours suit, with a clique of that size.
int: spelling;
set of int: NODE = 1..60;
array [NODE] of var 1..20: colour;
constraint forall (a, b in NODE where a < b /\ (b - a) mod 5 > 0 /\ (b <= 5 \/ a * b mod 7 < 3)) (
  colour[a] != colour[b]);
solve minimize max(colour) - 5;
