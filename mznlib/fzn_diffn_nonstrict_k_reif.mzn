predicate pysolver_diffn_nonstrict_k_reif(
    int: axes,
    array [int] of var int: origins,
    array [int] of var int: sizes,
    var bool: b
);

predicate fzn_diffn_nonstrict_k_reif(
    array [int, int] of var int: box_posn,
    array [int, int] of var int: box_size,
    var bool: b
) =
    let { int: axes = card(index_set_2of2(box_posn)) } in
    if axes = 0 then
        b <-> card(index_set_1of2(box_posn)) < 2
    else
        pysolver_diffn_nonstrict_k_reif(axes, array1d(box_posn), array1d(box_size), b)
    endif;

predicate fzn_diffn_nonstrict_k_imp(
  array [int, int] of var int: box_posn, array [int, int] of var int: box_size, var int: b
) = fzn_diffn_nonstrict_k_reif(box_posn, box_size, pysolver_truth(b));
