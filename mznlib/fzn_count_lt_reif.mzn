include "count_fn.mzn";

predicate fzn_count_lt_reif(array [int] of var int: xs, var int: value, var int: n, var bool: b);

% The standard `_par` and `_par_reif` forms already lead here.
predicate fzn_count_lt_par_imp(array [int] of var int: xs, int: value, int: n, var int: b) =
  fzn_count_lt_reif(xs, value, n, pysolver_truth(b));
