from fzn_solver.algorithms.dominators import *
