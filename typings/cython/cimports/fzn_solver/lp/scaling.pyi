from fzn_solver.lp.scaling import *
