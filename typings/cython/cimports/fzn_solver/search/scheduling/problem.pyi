from fzn_solver.search.scheduling.problem import *
