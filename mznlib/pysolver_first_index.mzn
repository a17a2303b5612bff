% FlatZinc arrays begin at 1, so a constraint on indices is told where they began.
function int: pysolver_first_index(array [int] of var int: xs) =
  if length(xs) = 0 then 1 else min(index_set(xs)) endif;
