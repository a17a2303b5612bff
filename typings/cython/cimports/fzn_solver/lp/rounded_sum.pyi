from fzn_solver.lp.rounded_sum import *
