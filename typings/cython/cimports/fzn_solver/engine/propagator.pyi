from fzn_solver.engine.propagator import *
