predicate pysolver_arg_sort(
  array [int] of var int: xs,
  int: first,
  array [int] of var int: permutation
);
test pysolver_arg_sort(array [int] of int: xs, int: first, array [int] of int: permutation) =
  let {
    array [int] of int: xs_1 = array1d(xs);
    array [int] of int: permutation_1 = array1d(permutation);
  } in
    length(xs) = length(permutation) /\
    forall (i in 1..length(xs)) (
      let {
        int: x = xs_1[i];
        int: rank = sum (j in 1..length(xs)) (xs_1[j] < x \/ (xs_1[j] = x /\ j <= i));
      } in permutation_1[rank] = first + i - 1
    );
predicate pysolver_arg_sort_reif(
  array [int] of var int: xs,
  int: first,
  array [int] of var int: permutation,
  var bool: b
);
