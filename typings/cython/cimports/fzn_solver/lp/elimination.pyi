from fzn_solver.lp.elimination import *
