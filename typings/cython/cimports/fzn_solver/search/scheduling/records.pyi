from fzn_solver.search.scheduling.records import *
