from fzn_solver.presolve.steps import *
