include "bin_packing_load.mzn";
include "fzn_bin_packing_load.mzn";
include "fzn_bin_packing_load_reif.mzn";

% Absent items go into an extra bin. Its load is defined rather than free, to allow negation.
predicate fzn_bin_packing_load_opt(
    array [int] of var int: load,
    array [int] of var opt int: bin,
    array [int] of int: weight
) =
    let {
        int: first = if length(load) = 0 then 1 else min(index_set(load)) endif;
        int: extra = first - 1;
    } in
    forall (x in bin) (absent(x) \/ deopt(x) >= first) /\
    fzn_bin_packing_load(
        array1d(extra..extra + length(load), [sum(weight) - sum(load)] ++ array1d(load)),
        [x default extra | x in bin],
        array1d(weight)
    );
