from fzn_solver.lp.basis import *
