% Fixed arrays of indices, for the `test` overloads. Arrays count from 1.

% Where `xs` names an index of `ys`, that entry names it back.
test pysolver_points_back(
  array [int] of int: xs, int: xs_first, array [int] of int: ys, int: ys_first
) =
  forall (i in index_set(xs) where xs[i] - ys_first + 1 in index_set(ys)) (
    ys[xs[i] - ys_first + 1] = xs_first + i - 1
  );

% For each node of a permutation, the least node of its cycle.
function array [int] of int: pysolver_cycle_leaders(array [int] of int: next) =
  pysolver_least_ahead(next, [i | i in index_set(next)], 1);

% `jump` makes `steps` steps, whose least node is `least`. Doubling keeps the stack shallow.
function array [int] of int: pysolver_least_ahead(
  array [int] of int: jump, array [int] of int: least, int: steps
) =
  if steps >= length(jump) then
    least
  else
    pysolver_least_ahead(
      [jump[j] | j in jump], [min(least[i], least[jump[i]]) | i in index_set(jump)], 2 * steps
    )
  endif;

test pysolver_is_subcircuit(array [int] of int: next) =
  array2set(next) = index_set(next) /\
  let { array [int] of int: leader = pysolver_cycle_leaders(next) } in
    card({leader[i] | i in index_set(next) where next[i] != i}) <= 1;

test pysolver_is_circuit(array [int] of bool: present, array [int] of int: next) =
  forall (i in index_set(next) where present[i]) (next[i] != i) /\
  pysolver_is_subcircuit([if present[i] then next[i] else i endif | i in index_set(next)]);
