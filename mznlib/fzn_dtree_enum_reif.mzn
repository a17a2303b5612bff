% MiniZinc reifies `fzn_dtree` through its body.
