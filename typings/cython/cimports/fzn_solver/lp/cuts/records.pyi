from fzn_solver.lp.cuts.records import *
