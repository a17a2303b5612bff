from fzn_solver.engine.values import *
