from fzn_solver.constraints.distinct.watches import *
