from fzn_solver.lp.programme import *
