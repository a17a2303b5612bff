predicate fzn_sliding_sum(int: low, int: up, int: window_size, array [int] of var int: xs);
test fzn_sliding_sum(int: low, int: up, int: window_size, array [int] of int: xs) =
  forall (i in 1..length(xs) - window_size + 1) (
    sum (j in i..i + window_size - 1) (array1d(xs)[j]) in low..up
  );
