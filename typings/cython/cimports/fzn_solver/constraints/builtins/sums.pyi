from fzn_solver.constraints.builtins.sums import *
