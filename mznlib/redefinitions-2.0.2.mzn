predicate symmetry_breaking_constraint(var bool: b) = b;
predicate redundant_constraint(var bool: b) = b;

% FlatZinc arrays count from 1, so these are told the index of the first entry.
predicate pysolver_int_element(var int: idx, int: first, array [int] of int: xs, var int: y);
predicate pysolver_var_int_element(var int: idx, int: first, array [int] of var int: xs, var int: y);
predicate pysolver_bool_element(var int: idx, int: first, array [int] of bool: xs, var bool: y);
predicate pysolver_var_bool_element(var int: idx, int: first, array [int] of var bool: xs, var bool: y);

% MiniZinc simplifies the standard forms once an index is fixed, so they are used where they fit.
predicate array_var_int_element_nonshifted(var int: idx, array [int] of var int: xs, var int: y) =
  if length(xs) = 0 then
    false
  elseif min(index_set(xs)) = 1 then
    array_var_int_element(idx, xs, y)
  elseif is_fixed(xs) then
    pysolver_int_element(idx, min(index_set(xs)), fix(array1d(xs)), y)
  else
    pysolver_var_int_element(idx, min(index_set(xs)), array1d(xs), y)
  endif;

predicate array_var_bool_element_nonshifted(var int: idx, array [int] of var bool: xs, var bool: y) =
  if length(xs) = 0 then
    false
  elseif min(index_set(xs)) = 1 then
    array_var_bool_element(idx, xs, y)
  elseif is_fixed(xs) then
    pysolver_bool_element(idx, min(index_set(xs)), fix(array1d(xs)), y)
  else
    pysolver_var_bool_element(idx, min(index_set(xs)), array1d(xs), y)
  endif;

predicate array_var_set_element_nonshifted(
  var int: idx, array [int] of var set of int: xs, var set of int: y
) = array_var_set_element(idx + 1 - min(index_set(xs)), array1d(xs), y);

predicate pysolver_float_element(var int: idx, int: first, array [int] of float: xs, var float: y);
predicate pysolver_var_float_element(
  var int: idx, int: first, array [int] of var float: xs, var float: y
);

predicate array_var_float_element_nonshifted(
  var int: idx, array [int] of var float: xs, var float: y
) =
  if length(xs) = 0 then
    false
  elseif min(index_set(xs)) = 1 then
    array_var_float_element(idx, xs, y)
  elseif is_fixed(xs) then
    pysolver_float_element(idx, min(index_set(xs)), fix(array1d(xs)), y)
  else
    pysolver_var_float_element(idx, min(index_set(xs)), array1d(xs), y)
  endif;
