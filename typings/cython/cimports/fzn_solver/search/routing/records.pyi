from fzn_solver.search.routing.records import *
