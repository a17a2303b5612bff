from fzn_solver.lp.reasons import *
