from fzn_solver.search.local.graph import *
