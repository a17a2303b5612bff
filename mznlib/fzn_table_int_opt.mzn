include "pysolver_underlying.mzn";

% The rows are passed one after another, and `given` tells which cells occur.
predicate pysolver_table_opt(
  array [int] of var bool: present, array [int] of var int: xs, array [int] of bool: given,
  array [int] of int: cells
);
test pysolver_table_opt(
  array [int] of bool: present, array [int] of int: xs, array [int] of bool: given,
  array [int] of int: cells
) =
  let {
    array [int] of bool: present_1 = array1d(present);
    array [int] of bool: given_1 = array1d(given);
    array [int] of int: xs_1 = array1d(xs);
    array [int] of int: cells_1 = array1d(cells);
  } in
    exists (row in 0..length(cells) div length(xs) - 1) (
      forall (i in 1..length(xs) where present_1[i] /\ given_1[row * length(xs) + i]) (
        xs_1[i] = cells_1[row * length(xs) + i]
      )
    );
predicate pysolver_table_opt_reif(
  array [int] of var bool: present, array [int] of var int: xs, array [int] of bool: given,
  array [int] of int: cells, var bool: b
);

predicate fzn_table_int_opt(array [int] of var opt int: xs, array [int, int] of opt int: tuples) =
  if length(xs) = 0 then
    card(index_set_1of2(tuples)) > 0
  else
    pysolver_table_opt(
      [occurs(x) | x in xs],
      pysolver_underlying(xs),
      [occurs(cell) | cell in array1d(tuples)],
      [if occurs(cell) then deopt(cell) else 0 endif | cell in array1d(tuples)]
    )
  endif;
