from fzn_solver.engine.pacing import *
