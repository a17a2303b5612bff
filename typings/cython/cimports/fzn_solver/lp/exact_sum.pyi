from fzn_solver.lp.exact_sum import *
