% The rows are passed one after another.
predicate pysolver_table_bool(array [int] of var bool: xs, array [int] of bool: cells);
test pysolver_table_bool(array [int] of bool: xs, array [int] of bool: cells) =
  let {
    array [int] of bool: xs_1 = array1d(xs);
    array [int] of bool: cells_1 = array1d(cells);
  } in
    exists (row in 0..length(cells) div length(xs) - 1) (
      forall (i in 1..length(xs)) (xs_1[i] = cells_1[row * length(xs) + i])
    );

predicate fzn_table_bool(array [int] of var bool: xs, array [int, int] of bool: tuples) =
  if length(xs) = 0 then
    card(index_set_1of2(tuples)) > 0
  else
    pysolver_table_bool(xs, array1d(tuples))
  endif;
