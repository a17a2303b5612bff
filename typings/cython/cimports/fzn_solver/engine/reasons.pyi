from fzn_solver.engine.reasons import *
