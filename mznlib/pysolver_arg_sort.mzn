predicate pysolver_arg_sort(
  array [int] of var int: xs,
  int: first,
  array [int] of var int: permutation
);
test pysolver_arg_sort(array [int] of int: xs, int: first, array [int] of int: permutation) =
  length(xs) = length(permutation) /\
  forall (i in 1..length(xs)) (
    let {
      int: x = array1d(xs)[i];
      int: rank = sum (j in 1..length(xs)) (array1d(xs)[j] < x \/ (array1d(xs)[j] = x /\ j <= i));
    } in array1d(permutation)[rank] = first + i - 1
  );
predicate pysolver_arg_sort_reif(
  array [int] of var int: xs,
  int: first,
  array [int] of var int: permutation,
  var bool: b
);
