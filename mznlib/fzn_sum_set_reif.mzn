% The standard definition looks for the indices of `values` in the set, instead of the values.
predicate fzn_sum_set_reif(
  array [int] of int: values, array [int] of int: weights, var set of int: selected,
  var int: total, var bool: b
) = b <-> sum (at in index_set(values)) (weights[at] * (values[at] in selected)) = total;
