include "count_fn.mzn";

predicate fzn_count_geq_bool_reif(
  array [int] of var bool: xs,
  var bool: value,
  var int: n,
  var bool: b
);

% The standard `_par` and `_par_reif` forms already lead here.
predicate fzn_count_geq_bool_par_imp(array [int] of var bool: xs, bool: value, int: n, var int: b) =
  fzn_count_geq_bool_reif(xs, value, n, pysolver_truth(b));
