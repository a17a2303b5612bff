include "pysolver_floats.mzn";

predicate bool_clause_reif(array [int] of var bool: xs, array [int] of var bool: ys, var bool: b);
predicate array_int_maximum(var int: m, array [int] of var int: xs);
test array_int_maximum(int: m, array [int] of int: xs) = length(xs) > 0 /\ m = max(xs);

predicate array_int_minimum(var int: m, array [int] of var int: xs);
test array_int_minimum(int: m, array [int] of int: xs) = length(xs) > 0 /\ m = min(xs);

predicate array_float_maximum(var float: m, array [int] of var float: xs);
test array_float_maximum(float: m, array [int] of float: xs) = length(xs) > 0 /\ m = max(xs);

predicate array_float_minimum(var float: m, array [int] of var float: xs);
test array_float_minimum(float: m, array [int] of float: xs) = length(xs) > 0 /\ m = min(xs);
