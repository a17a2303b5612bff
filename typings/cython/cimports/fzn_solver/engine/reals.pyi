from fzn_solver.engine.reals import *
