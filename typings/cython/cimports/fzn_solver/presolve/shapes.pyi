from fzn_solver.presolve.shapes import *
