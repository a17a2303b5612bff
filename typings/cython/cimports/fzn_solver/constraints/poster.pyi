from fzn_solver.constraints.poster import *
