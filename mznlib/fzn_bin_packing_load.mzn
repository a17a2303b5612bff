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
  forall (b in bin) (b - first in 0..length(load) - 1) /\
  forall (i in 1..length(load)) (
    pysolver_load(array1d(bin), array1d(weight), first + i - 1) = array1d(load)[i]
  );

predicate fzn_bin_packing_load(
    array [int] of var int: load,
    array [int] of var int: bin,
    array [int] of int: weight
) =
    let { int: first = if length(load) = 0 then 1 else min(index_set(load)) endif } in
    pysolver_bin_packing_load(load, first, bin, weight);
