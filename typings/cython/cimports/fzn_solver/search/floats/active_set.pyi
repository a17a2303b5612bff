from fzn_solver.search.floats.active_set import *
