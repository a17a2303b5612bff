predicate pysolver_bin_packing_load(
    array [int] of var int: load,
    int: first,
    array [int] of var int: bin,
    array [int] of int: weight
);

predicate fzn_bin_packing_load(
    array [int] of var int: load,
    array [int] of var int: bin,
    array [int] of int: weight
) =
    let { int: first = if length(load) = 0 then 1 else min(index_set(load)) endif } in
    pysolver_bin_packing_load(load, first, bin, weight);
