% MiniZinc reifies `fzn_dconnected` through its body.
