% MiniZinc reifies `fzn_tree` through its body.
