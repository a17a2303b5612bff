% The shortest ruler whose marks are all at different distances. The gaps after a mark differ and
% add up to the rest of the ruler, which all_different_sum turns into a lower bound.

include "all_different.mzn";
include "pysolver.mzn";

int: marks;
bool: with_sum;

array [1..marks] of var 0..marks * marks: mark;
array [1..marks, 1..marks] of var int: distance = array2d(1..marks, 1..marks, [
  if i < j then mark[j] - mark[i] else 0 endif | i, j in 1..marks
]);

constraint mark[1] = 0;
constraint forall (i, j in 1..marks where i < j) (distance[i, j] > 0);
constraint all_different([distance[i, j] | i, j in 1..marks where i < j]) :: bounds;
constraint distance[1, 2] < distance[marks - 1, marks];

constraint forall (i in 1..marks - 3 where with_sum) (
  all_different_sum(
    [distance[j - 1, j] | j in i + 1..marks], [1 | j in i + 1..marks], distance[i, marks]
  )
);

solve :: int_search(mark, input_order, indomain_min) minimize mark[marks];
