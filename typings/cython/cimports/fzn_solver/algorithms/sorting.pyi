from fzn_solver.algorithms.sorting import *
