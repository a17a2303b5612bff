from fzn_solver.search.local.snapshot import *
