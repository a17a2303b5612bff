from fzn_solver.search.floats.tape import *
