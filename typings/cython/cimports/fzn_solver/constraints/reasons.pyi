from fzn_solver.constraints.reasons import *
