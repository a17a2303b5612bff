include "pysolver_fixed_counts.mzn";

predicate fzn_bin_packing(int: capacity, array [int] of var int: bin, array [int] of int: weight);
test fzn_bin_packing(int: capacity, array [int] of int: bin, array [int] of int: weight) =
  forall (b in array2set(bin)) (pysolver_load(array1d(bin), array1d(weight), b) <= capacity);
