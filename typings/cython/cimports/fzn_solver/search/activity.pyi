from fzn_solver.search.activity import *
