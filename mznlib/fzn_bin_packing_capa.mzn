predicate pysolver_bin_packing_capa(
    array [int] of int: capacity,
    int: first,
    array [int] of var int: bin,
    array [int] of int: weight
);

predicate fzn_bin_packing_capa(
    array [int] of int: capacity,
    array [int] of var int: bin,
    array [int] of int: weight
) =
    let { int: first = if length(capacity) = 0 then 1 else min(index_set(capacity)) endif } in
    pysolver_bin_packing_capa(capacity, first, bin, weight);
