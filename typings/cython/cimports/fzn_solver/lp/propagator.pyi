from fzn_solver.lp.propagator import *
