predicate fzn_value_precede_set(int: before, int: after, array [int] of var set of int: xs);
test fzn_value_precede_set(int: before, int: after, array [int] of set of int: xs) =
  let {
    array [int] of bool: leads = [before in s | s in xs where (before in s) != (after in s)];
  } in
    if length(leads) = 0 then true else leads[1] endif;
