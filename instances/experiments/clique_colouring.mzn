% Colour a graph of n + 1 cliques of size n with n colours. Any two cliques share one node.

include "all_different.mzn";

int: n;  % odd

enum Filter = {Binary, Default, Matching};
Filter: filter;

set of int: Clique = 0..n;

array [1..n * (n + 1) div 2] of var 1..n: colour;

function int: shared_node(Clique: a, Clique: b) =
  let { int: i = min(a, b); int: j = max(a, b) } in i * n - i * (i - 1) div 2 + j - i;

constraint forall (a in Clique) (
  let { array [1..n] of var int: nodes = [colour[shared_node(a, b)] | b in Clique where b != a] } in
  if filter = Binary then forall (i, j in 1..n where i < j) (nodes[i] != nodes[j])
  elseif filter = Matching then all_different(nodes) :: domain
  else all_different(nodes)
  endif
);

solve :: int_search(colour, first_fail, indomain_min) satisfy;
