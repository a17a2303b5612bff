from fzn_solver.native import *
