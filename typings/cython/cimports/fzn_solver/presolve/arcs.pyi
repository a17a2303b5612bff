from fzn_solver.presolve.arcs import *
