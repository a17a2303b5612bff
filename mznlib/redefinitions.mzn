include "pysolver_sets.mzn";

predicate array_bool_xor_reif(array [int] of var bool: xs, var bool: b);

% MiniZinc reifies its own operators through fresh variables; these serve direct calls.
predicate int_plus_reif(var int: x, var int: y, var int: z, var bool: b);
predicate int_times_reif(var int: x, var int: y, var int: z, var bool: b);
predicate int_div_reif(var int: x, var int: y, var int: z, var bool: b);
predicate int_mod_reif(var int: x, var int: y, var int: z, var bool: b);
predicate int_pow_reif(var int: x, var int: y, var int: z, var bool: b);
predicate int_min_reif(var int: x, var int: y, var int: z, var bool: b);
predicate int_max_reif(var int: x, var int: y, var int: z, var bool: b);
predicate int_abs_reif(var int: x, var int: y, var bool: b);
predicate array_int_minimum_reif(var int: m, array [int] of var int: xs, var bool: b);
predicate array_int_maximum_reif(var int: m, array [int] of var int: xs, var bool: b);
predicate array_int_element_reif(var int: idx, array [int] of int: xs, var int: y, var bool: b);
predicate array_bool_element_reif(var int: idx, array [int] of bool: xs, var bool: y, var bool: b);
predicate array_var_int_element_reif(
  var int: idx, array [int] of var int: xs, var int: y, var bool: b
);
predicate array_var_bool_element_reif(
  var int: idx, array [int] of var bool: xs, var bool: y, var bool: b
);
include "pysolver_full_reification.mzn";
