predicate pysolver_bin_packing_capa_reif(
    array [int] of int: capacity,
    int: first,
    array [int] of var int: bin,
    array [int] of int: weight,
    var bool: b
);

predicate fzn_bin_packing_capa_reif(
    array [int] of int: capacity,
    array [int] of var int: bin,
    array [int] of int: weight,
    var bool: b
) =
    let { int: first = if length(capacity) = 0 then 1 else min(index_set(capacity)) endif } in
    pysolver_bin_packing_capa_reif(capacity, first, bin, weight, b);

predicate fzn_bin_packing_capa_imp(
  array [int] of int: capacity, array [int] of var int: bin, array [int] of int: weight, var int: b
) = fzn_bin_packing_capa_reif(capacity, bin, weight, pysolver_truth(b));
