% MiniZinc reifies `fzn_bounded_dpath` through its body.
