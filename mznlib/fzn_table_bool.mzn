% The rows are passed one after another.
predicate pysolver_table_bool(array [int] of var bool: xs, array [int] of bool: cells);
test pysolver_table_bool(array [int] of bool: xs, array [int] of bool: cells) =
  exists (row in 0..length(cells) div length(xs) - 1) (
    forall (i in 1..length(xs)) (array1d(xs)[i] = array1d(cells)[row * length(xs) + i])
  );

predicate fzn_table_bool(array [int] of var bool: xs, array [int, int] of bool: tuples) =
  if length(xs) = 0 then
    card(index_set_1of2(tuples)) > 0
  else
    pysolver_table_bool(xs, array1d(tuples))
  endif;
