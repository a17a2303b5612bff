include "bin_packing_capa.mzn";

% The standard definition fails if the items do not start at 1, or are all known to be absent.
predicate fzn_bin_packing_opt(
  int: capacity, array [int] of var opt int: bin, array [int] of int: weight
) =
  let {
    array [int] of var int: chosen = [deopt(x) | x in bin where ub(bool2int(occurs(x))) = 1];
  } in
    if length(chosen) = 0 then
      true
    else
      let { set of int: bins = lb_array(chosen)..ub_array(chosen); } in
        fzn_bin_packing_capa_opt(array1d(bins, [capacity | each in bins]), bin, weight)
    endif;
