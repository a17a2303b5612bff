include "pysolver_fixed_counts.mzn";

predicate fzn_bin_packing(int: capacity, array [int] of var int: bin, array [int] of int: weight);
test fzn_bin_packing(int: capacity, array [int] of int: bin, array [int] of int: weight) =
  let {
    array [int] of int: bin_1 = array1d(bin);
    array [int] of int: weight_1 = array1d(weight);
  } in
    forall (b in array2set(bin)) (pysolver_load(bin_1, weight_1, b) <= capacity);
