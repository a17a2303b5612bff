from fzn_solver.lp.cuts.mir import *
