% MiniZinc reifies `fzn_strictly_increasing_float_opt` through its body.
