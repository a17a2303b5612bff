% The first least value. No variable is free, so it can stand in any context.
predicate fzn_minimum_arg_float(array [int] of var float: xs, var int: idx) =
  if length(xs) = 0 then
    false
  else
    let { var float: least = min(xs); } in
      idx in index_set(xs) /\
        forall (at in index_set(xs)) (
          (idx = at -> xs[at] <= least) /\ (idx > at -> xs[at] > least)
        )
  endif;
