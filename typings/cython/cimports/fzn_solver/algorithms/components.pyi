from fzn_solver.algorithms.components import *
