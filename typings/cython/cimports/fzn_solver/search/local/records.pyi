from fzn_solver.search.local.records import *
