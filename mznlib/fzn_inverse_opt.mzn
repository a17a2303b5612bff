include "all_different.mzn";
include "pysolver_inverse_in_range.mzn";

% An absent variable is given a value just below the other array's indices.
predicate fzn_inverse_opt(array [int] of var opt int: f, array [int] of var opt int: invf) =
  let {
    int: f_first = if length(f) = 0 then 1 else min(index_set(f)) endif;
    int: invf_first = if length(invf) = 0 then 1 else min(index_set(invf)) endif;
  } in
    forall (x in f) (absent(x) \/ deopt(x) in index_set(invf)) /\
    forall (y in invf) (absent(y) \/ deopt(y) in index_set(f)) /\
    pysolver_inverse_in_range(
      [x default (invf_first - 1) | x in f], f_first,
      [y default (f_first - 1) | y in invf], invf_first
    );
