% MiniZinc reifies `fzn_dsteiner` through its body.
