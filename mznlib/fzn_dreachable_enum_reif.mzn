% MiniZinc reifies `fzn_dreachable` through its body.
