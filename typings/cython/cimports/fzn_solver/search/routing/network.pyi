from fzn_solver.search.routing.network import *
