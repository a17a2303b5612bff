include "fzn_arg_val_int.mzn";

% The standard definition counts from 1, whatever the indices of `xs`.
predicate fzn_arg_val_int_opt(
  array [int] of var opt int: xs, var opt int: value, var int: idx
) = fzn_arg_val_int(arrayXd(xs, [bool2int(x = value) | x in xs]), 1, idx);
