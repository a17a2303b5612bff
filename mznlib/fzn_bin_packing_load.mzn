include "pysolver_fixed_counts.mzn";

predicate pysolver_bin_packing_load(
    array [int] of var int: load,
    int: first,
    array [int] of var int: bin,
    array [int] of int: weight
);
test pysolver_bin_packing_load(
  array [int] of int: load, int: first, array [int] of int: bin, array [int] of int: weight
) =
  let {
    array [int] of int: bin_1 = array1d(bin);
    array [int] of int: weight_1 = array1d(weight);
    array [int] of int: load_1 = array1d(load);
  } in
    forall (b in bin) (b - first in 0..length(load) - 1) /\
    forall (i in 1..length(load)) (
      pysolver_load(bin_1, weight_1, first + i - 1) = load_1[i]
    );

predicate fzn_bin_packing_load(
    array [int] of var int: load,
    array [int] of var int: bin,
    array [int] of int: weight
) =
    let { int: first = if length(load) = 0 then 1 else min(index_set(load)) endif } in
    pysolver_bin_packing_load(load, first, bin, weight);
