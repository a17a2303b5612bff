% Fill an n by n square with 1..n*n so that all rows, columns and both diagonals have one sum.
include "all_different.mzn";

int: n;
int: total = n * (n * n + 1) div 2;
array [1..n, 1..n] of var 1..n * n: square;

constraint all_different(square);
constraint forall(row in 1..n)(sum(square[row, ..]) = total);
constraint forall(column in 1..n)(sum(square[.., column]) = total);
constraint sum(i in 1..n)(square[i, i]) = total;
constraint sum(i in 1..n)(square[i, n + 1 - i]) = total;

solve :: int_search(array1d(square), first_fail, indomain_split) satisfy;

output [
  join(" ", [show_int(3, square[row, column]) | column in 1..n]) ++ "\n"
  | row in 1..n
];
