% MiniZinc reifies its own operators through fresh variables; these serve direct calls.
predicate float_plus_reif(var float: x, var float: y, var float: z, var bool: b);
predicate float_times_reif(var float: x, var float: y, var float: z, var bool: b);
predicate float_div_reif(var float: x, var float: y, var float: z, var bool: b);
predicate float_pow_reif(var float: x, var float: y, var float: z, var bool: b);
predicate float_min_reif(var float: x, var float: y, var float: z, var bool: b);
predicate float_max_reif(var float: x, var float: y, var float: z, var bool: b);
predicate float_abs_reif(var float: x, var float: y, var bool: b);
predicate float_sqrt_reif(var float: x, var float: y, var bool: b);
predicate float_exp_reif(var float: x, var float: y, var bool: b);
predicate float_ln_reif(var float: x, var float: y, var bool: b);
predicate float_log2_reif(var float: x, var float: y, var bool: b);
predicate float_log10_reif(var float: x, var float: y, var bool: b);
predicate float_sin_reif(var float: x, var float: y, var bool: b);
predicate float_cos_reif(var float: x, var float: y, var bool: b);
predicate float_tan_reif(var float: x, var float: y, var bool: b);
predicate float_asin_reif(var float: x, var float: y, var bool: b);
predicate float_acos_reif(var float: x, var float: y, var bool: b);
predicate float_atan_reif(var float: x, var float: y, var bool: b);
predicate float_sinh_reif(var float: x, var float: y, var bool: b);
predicate float_cosh_reif(var float: x, var float: y, var bool: b);
predicate float_tanh_reif(var float: x, var float: y, var bool: b);
predicate float_asinh_reif(var float: x, var float: y, var bool: b);
predicate float_acosh_reif(var float: x, var float: y, var bool: b);
predicate float_atanh_reif(var float: x, var float: y, var bool: b);
predicate int2float_reif(var int: x, var float: y, var bool: b);
predicate array_float_minimum_reif(var float: m, array [int] of var float: xs, var bool: b);
predicate array_float_maximum_reif(var float: m, array [int] of var float: xs, var bool: b);
predicate array_float_element_reif(
  var int: idx, array [int] of float: xs, var float: y, var bool: b
);
predicate array_var_float_element_reif(
  var int: idx, array [int] of var float: xs, var float: y, var bool: b
);
