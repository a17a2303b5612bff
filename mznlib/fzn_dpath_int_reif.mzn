% MiniZinc reifies `fzn_dpath` through its body.
