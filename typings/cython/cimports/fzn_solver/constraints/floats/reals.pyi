from fzn_solver.constraints.floats.reals import *
