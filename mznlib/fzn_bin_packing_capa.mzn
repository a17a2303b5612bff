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
  let {
    array [int] of int: bin_1 = array1d(bin);
    array [int] of int: weight_1 = array1d(weight);
    array [int] of int: capacity_1 = array1d(capacity);
  } in
    forall (b in array2set(bin)) (
      b - first in 0..length(capacity) - 1 /\
      pysolver_load(bin_1, weight_1, b) <= capacity_1[b - first + 1]
    );

predicate fzn_bin_packing_capa(
    array [int] of int: capacity,
    array [int] of var int: bin,
    array [int] of int: weight
) =
    let { int: first = if length(capacity) = 0 then 1 else min(index_set(capacity)) endif } in
    pysolver_bin_packing_capa(capacity, first, bin, weight);
