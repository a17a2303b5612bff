from fzn_solver.lp.separation import *
