from fzn_solver.algorithms.union_find import *
