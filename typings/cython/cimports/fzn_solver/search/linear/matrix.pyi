from fzn_solver.search.linear.matrix import *
