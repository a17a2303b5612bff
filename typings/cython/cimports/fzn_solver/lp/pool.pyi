from fzn_solver.lp.pool import *
