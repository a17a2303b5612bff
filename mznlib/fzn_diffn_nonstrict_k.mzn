include "pysolver_fixed_overlaps.mzn";

predicate pysolver_diffn_nonstrict_k(
    int: axes,
    array [int] of var int: origins,
    array [int] of var int: sizes
);
test pysolver_diffn_nonstrict_k(int: axes, array [int] of int: origins, array [int] of int: sizes) =
  pysolver_boxes_apart(axes, array1d(origins), array1d(sizes), false);

predicate fzn_diffn_nonstrict_k(
    array [int, int] of var int: box_posn,
    array [int, int] of var int: box_size
) =
    let { int: axes = card(index_set_2of2(box_posn)) } in
    if axes = 0 then
        card(index_set_1of2(box_posn)) < 2
    else
        pysolver_diffn_nonstrict_k(axes, array1d(box_posn), array1d(box_size))
    endif;
