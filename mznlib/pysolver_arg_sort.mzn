predicate pysolver_arg_sort(
  array [int] of var int: xs,
  int: first,
  array [int] of var int: permutation
);
predicate pysolver_arg_sort_reif(
  array [int] of var int: xs,
  int: first,
  array [int] of var int: permutation,
  var bool: b
);
predicate pysolver_arg_sort_imp(
  array [int] of var int: xs,
  int: first,
  array [int] of var int: permutation,
  var bool: b
);
