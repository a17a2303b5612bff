from fzn_solver.engine.domains import *
