predicate pysolver_diffn_k(
    int: axes,
    array [int] of var int: origins,
    array [int] of var int: sizes
);

predicate fzn_diffn_k(
    array [int, int] of var int: box_posn,
    array [int, int] of var int: box_size
) =
    let { int: axes = card(index_set_2of2(box_posn)) } in
    if axes = 0 then
        card(index_set_1of2(box_posn)) < 2
    else
        pysolver_diffn_k(axes, array1d(box_posn), array1d(box_size))
    endif;
