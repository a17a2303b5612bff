from fzn_solver.constraints.floats.libm import *
