% MiniZinc reifies `fzn_span` through its body.
