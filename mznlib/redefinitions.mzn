include "pysolver_sets.mzn";

% Half reification: `b` implies the constraint.
predicate int_eq_imp(var int: x, var int: y, var bool: b);
predicate int_ne_imp(var int: x, var int: y, var bool: b);
predicate int_le_imp(var int: x, var int: y, var bool: b);
predicate int_lt_imp(var int: x, var int: y, var bool: b);
predicate int_lin_eq_imp(array [int] of int: as, array [int] of var int: xs, int: y, var bool: b);
predicate int_lin_ne_imp(array [int] of int: as, array [int] of var int: xs, int: y, var bool: b);
predicate int_lin_le_imp(array [int] of int: as, array [int] of var int: xs, int: y, var bool: b);
predicate bool_eq_imp(var bool: x, var bool: y, var bool: b);
predicate bool_le_imp(var bool: x, var bool: y, var bool: b);
predicate bool_lt_imp(var bool: x, var bool: y, var bool: b);
predicate bool_and_imp(var bool: x, var bool: y, var bool: b);
predicate bool_or_imp(var bool: x, var bool: y, var bool: b);
predicate bool_xor_imp(var bool: x, var bool: y, var bool: b);
predicate bool_clause_imp(array [int] of var bool: xs, array [int] of var bool: ys, var bool: b);
predicate array_bool_and_imp(array [int] of var bool: xs, var bool: b);
predicate array_bool_or_imp(array [int] of var bool: xs, var bool: b);
predicate array_bool_xor_reif(array [int] of var bool: xs, var bool: b);
predicate array_bool_xor_imp(array [int] of var bool: xs, var bool: b);

% MiniZinc reifies its own operators through fresh variables; these serve direct calls.
predicate int_plus_reif(var int: x, var int: y, var int: z, var bool: b);
predicate int_plus_imp(var int: x, var int: y, var int: z, var bool: b);
predicate int_times_reif(var int: x, var int: y, var int: z, var bool: b);
predicate int_times_imp(var int: x, var int: y, var int: z, var bool: b);
predicate int_div_reif(var int: x, var int: y, var int: z, var bool: b);
predicate int_div_imp(var int: x, var int: y, var int: z, var bool: b);
predicate int_mod_reif(var int: x, var int: y, var int: z, var bool: b);
predicate int_mod_imp(var int: x, var int: y, var int: z, var bool: b);
predicate int_pow_reif(var int: x, var int: y, var int: z, var bool: b);
predicate int_pow_imp(var int: x, var int: y, var int: z, var bool: b);
predicate int_min_reif(var int: x, var int: y, var int: z, var bool: b);
predicate int_min_imp(var int: x, var int: y, var int: z, var bool: b);
predicate int_max_reif(var int: x, var int: y, var int: z, var bool: b);
predicate int_max_imp(var int: x, var int: y, var int: z, var bool: b);
predicate int_abs_reif(var int: x, var int: y, var bool: b);
predicate int_abs_imp(var int: x, var int: y, var bool: b);
predicate array_int_minimum_reif(var int: m, array [int] of var int: xs, var bool: b);
predicate array_int_minimum_imp(var int: m, array [int] of var int: xs, var bool: b);
predicate array_int_maximum_reif(var int: m, array [int] of var int: xs, var bool: b);
predicate array_int_maximum_imp(var int: m, array [int] of var int: xs, var bool: b);
predicate array_int_element_reif(var int: idx, array [int] of int: xs, var int: y, var bool: b);
predicate array_int_element_imp(var int: idx, array [int] of int: xs, var int: y, var bool: b);
predicate array_bool_element_reif(var int: idx, array [int] of bool: xs, var bool: y, var bool: b);
predicate array_bool_element_imp(var int: idx, array [int] of bool: xs, var bool: y, var bool: b);
predicate array_var_int_element_reif(
  var int: idx, array [int] of var int: xs, var int: y, var bool: b
);
predicate array_var_int_element_imp(
  var int: idx, array [int] of var int: xs, var int: y, var bool: b
);
predicate array_var_bool_element_reif(
  var int: idx, array [int] of var bool: xs, var bool: y, var bool: b
);
predicate array_var_bool_element_imp(
  var int: idx, array [int] of var bool: xs, var bool: y, var bool: b
);
include "pysolver_full_reification.mzn";
