from fzn_solver.algorithms.heap import *
