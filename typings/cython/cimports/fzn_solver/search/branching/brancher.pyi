from fzn_solver.search.branching.brancher import *
