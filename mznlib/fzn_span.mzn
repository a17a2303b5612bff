include "pysolver_underlying.mzn";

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
    let {
      % MiniZinc fails on arithmetic with a task that is known to be absent.
      set of int: possible = {i | i in index_set(s) where ub(bool2int(occurs(s[i]))) = 1};
    } in
      if possible = {} then absent(s0) /\ d0 = 0 else
        let {
          % MiniZinc 2.6 can lose an equation between an optional value and one that surely occurs.
          array [1..3] of var int: times = pysolver_underlying([
            s0, min_weak([s[i] | i in possible]), max_weak([s[i] ~+ d[i] | i in possible])
          ]);
        } in
          (occurs(s0) <-> exists (i in possible) (occurs(s[i]))) /\ (occurs(s0) \/ d0 = 0) /\
          (occurs(s0) -> times[1] = times[2] /\ times[1] + d0 = times[3])
      endif
  endif;
