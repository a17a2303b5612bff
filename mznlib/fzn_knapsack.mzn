predicate fzn_knapsack(
  array [int] of int: weight, array [int] of int: profit, array [int] of var int: xs,
  var int: total_weight, var int: total_profit
);
test fzn_knapsack(
  array [int] of int: weight, array [int] of int: profit, array [int] of int: xs, int: total_weight,
  int: total_profit
) =
  forall (x in xs) (x >= 0)
    /\ total_weight = sum (i in index_set(xs)) (weight[i] * xs[i])
    /\ total_profit = sum (i in index_set(xs)) (profit[i] * xs[i]);
