include "pysolver_fixed_overlaps.mzn";

predicate fzn_diffn(
    array [int] of var int: x,
    array [int] of var int: y,
    array [int] of var int: dx,
    array [int] of var int: dy
);
test fzn_diffn(
  array [int] of int: x, array [int] of int: y, array [int] of int: dx, array [int] of int: dy
) =
  pysolver_boxes_apart(
    2, pysolver_interleaved(array1d(x), array1d(y)), pysolver_interleaved(array1d(dx), array1d(dy)),
    true
  );
