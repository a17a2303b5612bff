from fzn_solver.lp.simplex import *
