from fzn_solver.search.routing.moves import *
