predicate fzn_among(var int: n, array [int] of var int: xs, set of int: values);
test fzn_among(int: n, array [int] of int: xs, set of int: values) =
  n = sum (x in xs) (x in values);
