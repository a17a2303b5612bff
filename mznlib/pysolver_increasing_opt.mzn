include "pysolver_fixed_orders.mzn";

predicate pysolver_increasing_opt(array [int] of var bool: present, array [int] of var int: xs);
test pysolver_increasing_opt(array [int] of bool: present, array [int] of int: xs) =
  let { array [int] of int: ys = pysolver_occurring(array1d(present), array1d(xs)) } in
    forall (i in 2..length(ys)) (ys[i - 1] <= ys[i]);
predicate pysolver_increasing_opt_reif(
  array [int] of var bool: present,
  array [int] of var int: xs,
  var bool: b
);
