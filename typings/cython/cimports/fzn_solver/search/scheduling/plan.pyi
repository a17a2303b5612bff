from fzn_solver.search.scheduling.plan import *
