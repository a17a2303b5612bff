from fzn_solver.search.scheduling.sequences import *
