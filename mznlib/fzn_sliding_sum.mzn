predicate fzn_sliding_sum(int: low, int: up, int: window_size, array [int] of var int: xs);
test fzn_sliding_sum(int: low, int: up, int: window_size, array [int] of int: xs) =
  let {
    array [int] of int: xs_1 = array1d(xs);
  } in
    forall (i in 1..length(xs) - window_size + 1) (
      sum (j in i..i + window_size - 1) (xs_1[j]) in low..up
    );
