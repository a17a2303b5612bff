from fzn_solver.algorithms.general_matching import *
