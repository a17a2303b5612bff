from fzn_solver.engine.meter import *
