from fzn_solver.search.routing.insertion import *
