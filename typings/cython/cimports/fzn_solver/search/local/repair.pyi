from fzn_solver.search.local.repair import *
