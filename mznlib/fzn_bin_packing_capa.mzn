include "pysolver_fixed_counts.mzn";

predicate pysolver_bin_packing_capa(
    array [int] of int: capacity,
    int: first,
    array [int] of var int: bin,
    array [int] of int: weight
);
test pysolver_bin_packing_capa(
  array [int] of int: capacity, int: first, array [int] of int: bin, array [int] of int: weight
) =
  forall (b in array2set(bin)) (
    b - first in 0..length(capacity) - 1 /\
    pysolver_load(array1d(bin), array1d(weight), b) <= array1d(capacity)[b - first + 1]
  );

predicate fzn_bin_packing_capa(
    array [int] of int: capacity,
    array [int] of var int: bin,
    array [int] of int: weight
) =
    let { int: first = if length(capacity) = 0 then 1 else min(index_set(capacity)) endif } in
    pysolver_bin_packing_capa(capacity, first, bin, weight);
