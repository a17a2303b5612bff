from fzn_solver.constraints.distinct.last_completion import *
