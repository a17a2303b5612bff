% Counts in fixed arrays, for the `test` overloads. Arrays that belong together count from 1.

function int: pysolver_tally(array [int] of int: xs, int: value) = sum (x in xs) (x = value);

test pysolver_meets_quotas(
  array [int] of int: xs, array [int] of int: cover, array [int] of int: least,
  array [int] of int: most
) = forall (j in index_set(cover)) (pysolver_tally(xs, cover[j]) in least[j]..most[j]);

function int: pysolver_load(array [int] of int: bin, array [int] of int: weight, int: number) =
  sum (i in index_set(bin) where bin[i] = number) (weight[i]);

% The lengths of the maximal runs of true on a ring. One false cuts a ring to a line.
function set of int: pysolver_run_lengths(array [int] of bool: ring) =
  let {
    array [int] of int: cuts = [i | i in index_set(ring) where not ring[i]];
    array [int] of int: ends = cuts ++ [cut + length(ring) | cut in cuts];
  } in
    if length(cuts) = 0 then
      {length(ring)}
    else
      {ends[k + 1] - ends[k] - 1 | k in index_set(cuts)}
    endif diff {0};
