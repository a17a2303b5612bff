from fzn_solver.search.scheduling.profiles import *
