from fzn_solver.presolve.row import *
