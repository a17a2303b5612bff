% A matrix is passed row by row, with its first row, its first column and its width.
predicate pysolver_int_element2d(
  var int: row, var int: column, int: top, int: left, int: width,
  array [int] of int: xs, var int: y
);
predicate pysolver_var_int_element2d(
  var int: row, var int: column, int: top, int: left, int: width,
  array [int] of var int: xs, var int: y
);
predicate pysolver_bool_element2d(
  var int: row, var int: column, int: top, int: left, int: width,
  array [int] of bool: xs, var bool: y
);
predicate pysolver_var_bool_element2d(
  var int: row, var int: column, int: top, int: left, int: width,
  array [int] of var bool: xs, var bool: y
);

predicate array_var_int_element2d_nonshifted(
  var int: idx1, var int: idx2, array [int, int] of var int: xs, var int: y
) =
  if length(xs) = 0 then
    false
  else
    let {
      int: top = min(index_set_1of2(xs));
      int: left = min(index_set_2of2(xs));
      int: width = card(index_set_2of2(xs));
    } in if is_fixed(array1d(xs)) then
      pysolver_int_element2d(idx1, idx2, top, left, width, fix(array1d(xs)), y)
    else
      pysolver_var_int_element2d(idx1, idx2, top, left, width, array1d(xs), y)
    endif
  endif;

predicate array_var_bool_element2d_nonshifted(
  var int: idx1, var int: idx2, array [int, int] of var bool: xs, var bool: y
) =
  if length(xs) = 0 then
    false
  else
    let {
      int: top = min(index_set_1of2(xs));
      int: left = min(index_set_2of2(xs));
      int: width = card(index_set_2of2(xs));
    } in if is_fixed(array1d(xs)) then
      pysolver_bool_element2d(idx1, idx2, top, left, width, fix(array1d(xs)), y)
    else
      pysolver_var_bool_element2d(idx1, idx2, top, left, width, array1d(xs), y)
    endif
  endif;

predicate array_var_set_element2d_nonshifted(
  var int: idx1, var int: idx2, array [int, int] of var set of int: xs, var set of int: y
) =
  let {
    var int: rows_above = idx1 - min(index_set_1of2(xs));
    var int: cells_before = rows_above * card(index_set_2of2(xs)) + idx2 - min(index_set_2of2(xs));
  } in array_var_set_element(cells_before + 1, array1d(xs), y);

predicate pysolver_float_element2d(
  var int: row, var int: column, int: top, int: left, int: width,
  array [int] of float: xs, var float: y
);
predicate pysolver_var_float_element2d(
  var int: row, var int: column, int: top, int: left, int: width,
  array [int] of var float: xs, var float: y
);

predicate array_var_float_element2d_nonshifted(
  var int: idx1, var int: idx2, array [int, int] of var float: xs, var float: y
) =
  if length(xs) = 0 then
    false
  else
    let {
      int: top = min(index_set_1of2(xs));
      int: left = min(index_set_2of2(xs));
      int: width = card(index_set_2of2(xs));
    } in if is_fixed(array1d(xs)) then
      pysolver_float_element2d(idx1, idx2, top, left, width, fix(array1d(xs)), y)
    else
      pysolver_var_float_element2d(idx1, idx2, top, left, width, array1d(xs), y)
    endif
  endif;
