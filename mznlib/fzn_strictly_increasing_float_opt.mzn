include "pysolver_rising_floats.mzn";

% The standard definition is false if a value is known to be absent.
predicate fzn_strictly_increasing_float_opt(array [int] of var opt float: xs) =
  pysolver_rising_floats(xs, true);
