predicate fzn_knapsack_reif(
  array [int] of int: weight, array [int] of int: profit, array [int] of var int: xs,
  var int: total_weight, var int: total_profit, var bool: b
);
predicate fzn_knapsack_imp(
  array [int] of int: weight, array [int] of int: profit, array [int] of var int: xs,
  var int: total_weight, var int: total_profit, var int: b
) =
  fzn_knapsack_reif(weight, profit, xs, total_weight, total_profit, pysolver_truth(b));
