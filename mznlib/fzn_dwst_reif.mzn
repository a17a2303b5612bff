% MiniZinc reifies `fzn_dwst` through its body.
