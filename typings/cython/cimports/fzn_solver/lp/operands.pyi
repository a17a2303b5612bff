from fzn_solver.lp.operands import *
