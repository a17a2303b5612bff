from fzn_solver.lp.cuts.survey import *
