include "fzn_arg_val_float.mzn";
include "fzn_arg_val_int.mzn";

% The standard definition counts from 1, whatever the indices of `xs`.
predicate fzn_arg_val_float_opt(
  array [int] of var opt float: xs, var opt float: value, var int: idx
) = fzn_arg_val_int(arrayXd(xs, [bool2int(x = value) | x in xs]), 1, idx);
