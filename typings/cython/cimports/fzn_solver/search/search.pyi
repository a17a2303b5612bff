from fzn_solver.search.search import *
