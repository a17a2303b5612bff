% MiniZinc reifies `fzn_path` through its body.
