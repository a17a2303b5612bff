% MiniZinc reifies `fzn_steiner` through its body.
