from fzn_solver.constraints.floats.intervals import *
