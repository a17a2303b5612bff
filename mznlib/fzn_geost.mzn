include "fzn_diffn_k.mzn";
include "fzn_diffn_k_reif.mzn";
include "fzn_geost_nonoverlap_k.mzn";

% Objects that are one box each, as when rectangles may turn, are a `diffn_k`. Otherwise there is a
% clause for each two boxes that two objects may have.
predicate fzn_geost(
  int: k, array [int, int] of int: rect_size, array [int, int] of int: rect_offset,
  array [int] of set of int: shape, array [int, int] of var int: xs, array [int] of var int: kind
) =
  let {
    set of int: objects = index_set(kind);
    array [int] of set of int: choices =
      arrayXd(kind, [dom(s) intersect index_set(shape) | s in kind]);
  } in
    forall (s in kind) (s in index_set(shape)) /\
      if length(kind) < 2 \/ exists (each in choices) (each = {}) then
        true
      elseif k > 0 /\ forall (each in choices, s in each) (card(shape[s]) = 1) then
        fzn_diffn_k(
          array2d(objects, 1..k, [
            xs[o, axis] + pysolver_of_box(rect_offset, axis, shape, kind[o], choices[o])
            | o in objects, axis in 1..k
          ]),
          array2d(objects, 1..k, [
            pysolver_of_box(rect_size, axis, shape, kind[o], choices[o])
            | o in objects, axis in 1..k
          ])
        )
      else
        forall (
          o, p in objects where o < p, s in choices[o], t in choices[p],
          q in shape[s], r in shape[t]
        ) (
          kind[o] != s \/ kind[p] != t \/
            exists (axis in 1..k) (
              let { int: shift = rect_offset[r, axis] - rect_offset[q, axis]; } in
                xs[o, axis] - xs[p, axis] <= shift - rect_size[q, axis] \/
                  xs[o, axis] - xs[p, axis] >= shift + rect_size[r, axis]
            )
        )
      endif;

% A measure of the only box of the shape `kind`. It is defined even where that is no shape.
function var int: pysolver_of_box(
  array [int, int] of int: measure, int: axis, array [int] of set of int: shape, var int: kind,
  set of int: choices
) =
  let {
    set of int: span = min(choices)..max(choices);
    array [span] of int: values = array1d(span, [
      measure[min(shape[if s in choices then s else min(span) endif]), axis] | s in span
    ]);
  } in
    if min(values) = max(values) then
      min(values)
    elseif dom(kind) subset span then
      values[kind]
    else
      values[max(min(span), min(max(span), kind))]
    endif;
