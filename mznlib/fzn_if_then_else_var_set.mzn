% An element, because the solver can infer a universe for `y` from that. MiniZinc may give it none,
% or the whole range between a few far-flung values. The last condition is always true.
predicate fzn_if_then_else_var_set(
  array [int] of var bool: c, array [int] of var set of int: x, var set of int: y
) =
  let {
    array [int] of var bool: is_passed = [
      not exists(j in index_set(c) where j <= i)(c[j]) | i in index_set(c) where i < max(index_set(c))
    ];
    var 1..length(c): branch = 1 + sum(is_passed);
  } in array_var_set_element(branch, array1d(x), y);
