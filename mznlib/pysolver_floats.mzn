% Half reification of the comparisons of floats.
predicate float_eq_imp(var float: x, var float: y, var bool: b);
predicate float_ne_imp(var float: x, var float: y, var bool: b);
predicate float_le_imp(var float: x, var float: y, var bool: b);
predicate float_lt_imp(var float: x, var float: y, var bool: b);
predicate float_lin_eq_imp(
  array [int] of float: as, array [int] of var float: xs, float: y, var bool: b
);
predicate float_lin_ne_imp(
  array [int] of float: as, array [int] of var float: xs, float: y, var bool: b
);
predicate float_lin_le_imp(
  array [int] of float: as, array [int] of var float: xs, float: y, var bool: b
);
predicate float_lin_lt_imp(
  array [int] of float: as, array [int] of var float: xs, float: y, var bool: b
);

% MiniZinc reifies its own operators through fresh variables; these serve direct calls.
predicate float_plus_reif(var float: x, var float: y, var float: z, var bool: b);
predicate float_plus_imp(var float: x, var float: y, var float: z, var bool: b);
predicate float_times_reif(var float: x, var float: y, var float: z, var bool: b);
predicate float_times_imp(var float: x, var float: y, var float: z, var bool: b);
predicate float_div_reif(var float: x, var float: y, var float: z, var bool: b);
predicate float_div_imp(var float: x, var float: y, var float: z, var bool: b);
predicate float_pow_reif(var float: x, var float: y, var float: z, var bool: b);
predicate float_pow_imp(var float: x, var float: y, var float: z, var bool: b);
predicate float_min_reif(var float: x, var float: y, var float: z, var bool: b);
predicate float_min_imp(var float: x, var float: y, var float: z, var bool: b);
predicate float_max_reif(var float: x, var float: y, var float: z, var bool: b);
predicate float_max_imp(var float: x, var float: y, var float: z, var bool: b);
predicate float_abs_reif(var float: x, var float: y, var bool: b);
predicate float_abs_imp(var float: x, var float: y, var bool: b);
predicate float_sqrt_reif(var float: x, var float: y, var bool: b);
predicate float_sqrt_imp(var float: x, var float: y, var bool: b);
predicate float_exp_reif(var float: x, var float: y, var bool: b);
predicate float_exp_imp(var float: x, var float: y, var bool: b);
predicate float_ln_reif(var float: x, var float: y, var bool: b);
predicate float_ln_imp(var float: x, var float: y, var bool: b);
predicate float_log2_reif(var float: x, var float: y, var bool: b);
predicate float_log2_imp(var float: x, var float: y, var bool: b);
predicate float_log10_reif(var float: x, var float: y, var bool: b);
predicate float_log10_imp(var float: x, var float: y, var bool: b);
predicate float_sin_reif(var float: x, var float: y, var bool: b);
predicate float_sin_imp(var float: x, var float: y, var bool: b);
predicate float_cos_reif(var float: x, var float: y, var bool: b);
predicate float_cos_imp(var float: x, var float: y, var bool: b);
predicate float_tan_reif(var float: x, var float: y, var bool: b);
predicate float_tan_imp(var float: x, var float: y, var bool: b);
predicate float_asin_reif(var float: x, var float: y, var bool: b);
predicate float_asin_imp(var float: x, var float: y, var bool: b);
predicate float_acos_reif(var float: x, var float: y, var bool: b);
predicate float_acos_imp(var float: x, var float: y, var bool: b);
predicate float_atan_reif(var float: x, var float: y, var bool: b);
predicate float_atan_imp(var float: x, var float: y, var bool: b);
predicate float_sinh_reif(var float: x, var float: y, var bool: b);
predicate float_sinh_imp(var float: x, var float: y, var bool: b);
predicate float_cosh_reif(var float: x, var float: y, var bool: b);
predicate float_cosh_imp(var float: x, var float: y, var bool: b);
predicate float_tanh_reif(var float: x, var float: y, var bool: b);
predicate float_tanh_imp(var float: x, var float: y, var bool: b);
predicate float_asinh_reif(var float: x, var float: y, var bool: b);
predicate float_asinh_imp(var float: x, var float: y, var bool: b);
predicate float_acosh_reif(var float: x, var float: y, var bool: b);
predicate float_acosh_imp(var float: x, var float: y, var bool: b);
predicate float_atanh_reif(var float: x, var float: y, var bool: b);
predicate float_atanh_imp(var float: x, var float: y, var bool: b);
predicate int2float_reif(var int: x, var float: y, var bool: b);
predicate int2float_imp(var int: x, var float: y, var bool: b);
predicate array_float_minimum_reif(var float: m, array [int] of var float: xs, var bool: b);
predicate array_float_minimum_imp(var float: m, array [int] of var float: xs, var bool: b);
predicate array_float_maximum_reif(var float: m, array [int] of var float: xs, var bool: b);
predicate array_float_maximum_imp(var float: m, array [int] of var float: xs, var bool: b);
predicate array_float_element_reif(
  var int: idx, array [int] of float: xs, var float: y, var bool: b
);
predicate array_float_element_imp(
  var int: idx, array [int] of float: xs, var float: y, var bool: b
);
predicate array_var_float_element_reif(
  var int: idx, array [int] of var float: xs, var float: y, var bool: b
);
predicate array_var_float_element_imp(
  var int: idx, array [int] of var float: xs, var float: y, var bool: b
);
