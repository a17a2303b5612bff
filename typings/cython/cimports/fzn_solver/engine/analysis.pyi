from fzn_solver.engine.analysis import *
