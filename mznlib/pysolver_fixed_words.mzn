% Fixed words in automata and diagrams, for the `test` overloads. Arrays count from 1.
% Each function reads the letters `lo..hi` half by half, which keeps the stack shallow. The
% recursive call is the last of its `let`, because MiniZinc 2.6 gets later declarations wrong.

% The state before each letter and after the last; 0 once the word is rejected.
function array [int] of int: pysolver_states(
  array [int] of int: xs, int: Q, int: first, array [int] of int: d, int: q0
) = [q0] ++ pysolver_run(xs, 1, length(xs), length(d) div Q, first, d, q0);

function array [int] of int: pysolver_run(
  array [int] of int: xs, int: lo, int: hi, int: width, int: first, array [int] of int: d, int: q
) =
  if lo > hi then
    []
  elseif lo < hi then
    let {
      int: middle = (lo + hi) div 2;
      array [int] of int: half = pysolver_run(xs, lo, middle, width, first, d, q);
    } in half ++ pysolver_run(xs, middle + 1, hi, width, first, d, half[length(half)])
  elseif q > 0 /\ xs[lo] - first in 0..width - 1 then
    [d[(q - 1) * width + xs[lo] - first + 1]]
  else
    [0]
  endif;

% Where a nondeterministic automaton can be after the letters.
function set of int: pysolver_reached(
  array [int] of int: xs, int: lo, int: hi, int: width, int: first, array [int] of set of int: d,
  set of int: states
) =
  if lo > hi then
    states
  elseif lo < hi then
    let {
      int: middle = (lo + hi) div 2;
      set of int: halfway = pysolver_reached(xs, lo, middle, width, first, d, states);
    } in pysolver_reached(xs, middle + 1, hi, width, first, d, halfway)
  elseif xs[lo] - first in 0..width - 1 then
    {next | q in states, next in d[(q - 1) * width + xs[lo] - first + 1]}
  else
    {}
  endif;

% Likewise in a diagram.
function set of int: pysolver_nodes(
  array [int] of int: xs, int: lo, int: hi, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: to, set of int: nodes
) =
  if lo > hi then
    nodes
  elseif lo < hi then
    let {
      int: middle = (lo + hi) div 2;
      set of int: halfway = pysolver_nodes(xs, lo, middle, from, label, to, nodes);
    } in pysolver_nodes(xs, middle + 1, hi, from, label, to, halfway)
  else
    {to[edge] | edge in index_set(from) where from[edge] in nodes /\ xs[lo] in label[edge]}
  endif;

% The edge that each letter takes in a deterministic diagram; 0 from the first that finds none.
function array [int] of int: pysolver_path(
  array [int] of int: xs, int: lo, int: hi, array [int] of int: from,
  array [int] of set of int: label, array [int] of int: to, int: node
) =
  if lo > hi then
    []
  elseif lo < hi then
    let {
      int: middle = (lo + hi) div 2;
      array [int] of int: half = pysolver_path(xs, lo, middle, from, label, to, node);
    } in
      half ++ pysolver_path(
        xs, middle + 1, hi, from, label, to,
        if min(half) > 0 then to[half[length(half)]] else 0 endif
      )
  else
    [max([0] ++ [edge | edge in index_set(from) where from[edge] = node /\ xs[lo] in label[edge]])]
  endif;
