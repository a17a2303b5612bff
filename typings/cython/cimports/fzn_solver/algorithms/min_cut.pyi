from fzn_solver.algorithms.min_cut import *
