include "fzn_arg_val_int.mzn";
include "pysolver_underlying.mzn";

% The standard definition counts from 1, whatever the indices of `xs`. The equality is spelt out,
% because MiniZinc takes a Boolean that is known to be absent for equal to `true`.
predicate fzn_arg_val_bool_opt(
  array [int] of var opt bool: xs, var opt bool: value, var int: idx
) =
  let {
    array [int] of var bool: truths = pysolver_underlying(xs);
    var bool: wanted = pysolver_underlying([value])[1];
    array [int] of var bool: present = [occurs(x) | x in xs];
  } in fzn_arg_val_int(
    arrayXd(xs, [
      bool2int(present[i] = occurs(value) /\ (present[i] -> truths[i] = wanted))
      | i in 1..length(xs)
    ]),
    1,
    idx
  );
