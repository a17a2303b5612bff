% MiniZinc reifies `fzn_dag` through its body.
