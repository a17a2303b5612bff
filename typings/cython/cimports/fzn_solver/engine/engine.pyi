from fzn_solver.engine.engine import *
