from fzn_solver.algorithms.partition import *
