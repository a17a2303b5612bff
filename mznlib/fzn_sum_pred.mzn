% The standard definition fails unless `sets` starts at 1.
predicate fzn_sum_pred(
  var int: idx, array [int] of set of int: sets, array [int] of int: coefficients, var int: total
) = total = arrayXd(sets, [sum (at in chosen) (coefficients[at]) | chosen in sets])[idx];
