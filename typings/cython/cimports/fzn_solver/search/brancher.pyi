from fzn_solver.search.brancher import *
