from fzn_solver.engine.cycles import *
