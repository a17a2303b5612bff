from fzn_solver.algorithms.matching import *
