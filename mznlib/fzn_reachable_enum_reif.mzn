% MiniZinc reifies `fzn_reachable` through its body.
