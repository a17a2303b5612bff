from fzn_solver.engine.clock import *
