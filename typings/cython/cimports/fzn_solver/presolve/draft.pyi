from fzn_solver.presolve.draft import *
