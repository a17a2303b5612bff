from fzn_solver.lp.factor import *
