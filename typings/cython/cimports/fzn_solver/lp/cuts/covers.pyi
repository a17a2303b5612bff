from fzn_solver.lp.cuts.covers import *
