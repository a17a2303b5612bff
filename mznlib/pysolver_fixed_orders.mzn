% Order in fixed arrays, for the `test` overloads. Arrays count from 1.

function array [int] of int: pysolver_occurring(
  array [int] of bool: present, array [int] of int: xs
) = [xs[i] | i in index_set(xs) where present[i]];

% Lexicographically, where a prefix comes first.
test pysolver_precedes(array [int] of int: xs, array [int] of int: ys) =
  let {
    array [int] of int: differing = [i | i in 1..min(length(xs), length(ys)) where xs[i] != ys[i]];
  } in
    if length(differing) = 0 then
      length(xs) < length(ys)
    else
      xs[differing[1]] < ys[differing[1]]
    endif;

test pysolver_follows_chain(array [int] of int: chain, array [int] of int: xs) =
  let {
    int: never = length(xs) + 1;
    array [int] of int: first =
      [min([never] ++ [i | i in index_set(xs) where xs[i] = value]) | value in chain];
  } in
    forall (k in 2..length(chain) where first[k] < never) (first[k - 1] < first[k]);

% An absent value is below all others.
test pysolver_is_first_maximum(array [int] of bool: present, array [int] of int: xs, int: at) =
  at in index_set(xs) /\
  (present[at] \/ at = 1) /\
  forall (i in index_set(xs) where present[i] /\ i != at) (
    present[at] /\ (xs[i] < xs[at] \/ (xs[i] = xs[at] /\ at < i))
  );
