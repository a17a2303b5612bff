predicate pysolver_bin_packing_load_reif(
    array [int] of var int: load,
    int: first,
    array [int] of var int: bin,
    array [int] of int: weight,
    var bool: b
);

predicate fzn_bin_packing_load_reif(
    array [int] of var int: load,
    array [int] of var int: bin,
    array [int] of int: weight,
    var bool: b
) =
    let { int: first = if length(load) = 0 then 1 else min(index_set(load)) endif } in
    pysolver_bin_packing_load_reif(load, first, bin, weight, b);

predicate fzn_bin_packing_load_imp(
  array [int] of var int: load, array [int] of var int: bin, array [int] of int: weight, var int: b
) = fzn_bin_packing_load_reif(load, bin, weight, pysolver_truth(b));
