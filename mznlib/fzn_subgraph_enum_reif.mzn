% MiniZinc reifies `fzn_subgraph` through its body.
