% MiniZinc reifies `fzn_wst` through its body.
