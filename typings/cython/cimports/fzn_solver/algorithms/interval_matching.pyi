from fzn_solver.algorithms.interval_matching import *
