% The distance of a fixed word from a regular language, for the `test` overloads.
% Arrays count from 1. Beside substitutions, `edits` allows insertions and deletions.

test pysolver_is_near_language(
  array [int] of int: xs, int: Q, int: S, array [int] of int: d, int: q0, set of int: F,
  bool: edits, int: cost
) =
  let {
    int: never = length(xs) + Q;
    array [int] of set of int: cells_into =
      [{cell | cell in index_set(d) where d[cell] = q} | q in 1..Q];
    array [int] of int: before =
      pysolver_inserting(S, cells_into, edits, [never * (q != q0) | q in 1..Q]);
    array [int] of int: after = pysolver_reading(xs, 1, length(xs), S, cells_into, edits, before);
  } in
    exists (q in F) (after[q] < never /\ after[q] <= cost);

% For each state, the distance once the letters `lo..hi` are read, half by half.
function array [int] of int: pysolver_reading(
  array [int] of int: xs, int: lo, int: hi, int: S, array [int] of set of int: cells_into,
  bool: edits, array [int] of int: distance
) =
  if lo > hi then
    distance
  elseif lo < hi then
    let {
      int: middle = (lo + hi) div 2;
      array [int] of int: halfway =
        pysolver_reading(xs, lo, middle, S, cells_into, edits, distance);
    } in pysolver_reading(xs, middle + 1, hi, S, cells_into, edits, halfway)
  else
    pysolver_inserting(S, cells_into, edits, [
      min(
        [if edits then distance[q] + 1 else length(xs) + length(distance) endif] ++
        [distance[(cell - 1) div S + 1] + (xs[lo] != (cell - 1) mod S + 1) | cell in cells_into[q]]
      )
      | q in index_set(distance)
    ])
  endif;

function array [int] of int: pysolver_inserting(
  int: S, array [int] of set of int: cells_into, bool: edits, array [int] of int: distance
) =
  let {
    array [int] of int: nearer = [
      min([distance[q]] ++ [distance[(cell - 1) div S + 1] + 1 | cell in cells_into[q] where edits])
      | q in index_set(distance)
    ];
  } in
    if nearer = distance then distance else pysolver_inserting(S, cells_into, edits, nearer) endif;
