% Tasks that surely occur need only plain extrema, and search can then see their precedences.
predicate fzn_span(
  var opt int: s0, var int: d0,
  array [int] of var opt int: s, array [int] of var int: d
) =
  if length(s) > 0 /\ forall (x in [s0] ++ array1d(s)) (lb(bool2int(occurs(x))) = 1) then
    let {
      var int: finish = deopt(s0) + d0;
    } in
      deopt(s0) = min (x in s) (deopt(x)) /\ finish = max (i in index_set(s)) (deopt(s[i]) + d[i])
  else
    (occurs(s0) <-> exists (x in s) (occurs(x))) /\ (occurs(s0) \/ d0 = 0) /\
    s0 = min_weak(s) /\ s0 ~+ d0 = max_weak([s[i] ~+ d[i] | i in index_set(s)])
  endif;
