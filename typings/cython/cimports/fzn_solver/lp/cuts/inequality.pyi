from fzn_solver.lp.cuts.inequality import *
