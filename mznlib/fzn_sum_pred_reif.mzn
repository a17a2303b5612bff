% MiniZinc reifies `fzn_sum_pred` through its body.
