% MiniZinc reifies `fzn_increasing_float_opt` through its body.
