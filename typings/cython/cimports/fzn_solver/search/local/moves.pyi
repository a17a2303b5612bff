from fzn_solver.search.local.moves import *
