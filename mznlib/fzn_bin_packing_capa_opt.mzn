include "bin_packing_capa.mzn";

% Absent items go into an extra bin. The standard definition lets the others go there too.
predicate fzn_bin_packing_capa_opt(
  array [int] of int: capacity, array [int] of var opt int: bin, array [int] of int: weight
) =
  let {
    int: first = if length(capacity) = 0 then 1 else min(index_set(capacity)) endif;
    int: extra = first - 1;
  } in
    forall (x in bin) (absent(x) \/ deopt(x) >= first) /\
      fzn_bin_packing_capa(
        array1d(extra..extra + length(capacity), [sum(weight)] ++ array1d(capacity)),
        [x default extra | x in bin],
        array1d(weight)
      );
