from fzn_solver.lp.records import *
