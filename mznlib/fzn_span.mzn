include "pysolver_underlying.mzn";

% Tasks that surely occur need only plain extrema, and search can then see their precedences.
predicate fzn_span(
  var opt int: span_start, var int: span_duration,
  array [int] of var opt int: start, array [int] of var int: duration
) =
  if
    length(start) > 0 /\
      forall (x in [span_start] ++ array1d(start)) (lb(bool2int(occurs(x))) = 1)
  then
    let {
      var int: finish = deopt(span_start) + span_duration;
    } in
      deopt(span_start) = min (x in start) (deopt(x)) /\
        finish = max (i in index_set(start)) (deopt(start[i]) + duration[i])
  else
    let {
      % MiniZinc fails on arithmetic with a task that is known to be absent.
      set of int: possible = {i | i in index_set(start) where ub(bool2int(occurs(start[i]))) = 1};
    } in
      if possible = {} then absent(span_start) /\ span_duration = 0 else
        let {
          % MiniZinc 2.6 can lose an equation between an optional value and one that surely occurs.
          array [1..3] of var int: times = pysolver_underlying([
            span_start,
            min_weak([start[i] | i in possible]),
            max_weak([start[i] ~+ duration[i] | i in possible])
          ]);
        } in
          (occurs(span_start) <-> exists (i in possible) (occurs(start[i]))) /\
          (occurs(span_start) \/ span_duration = 0) /\
          (occurs(span_start) -> times[1] = times[2] /\ times[1] + span_duration = times[3])
      endif
  endif;
