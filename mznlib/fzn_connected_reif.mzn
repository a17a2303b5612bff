% MiniZinc reifies `fzn_connected` through its body.
