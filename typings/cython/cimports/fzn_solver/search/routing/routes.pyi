from fzn_solver.search.routing.routes import *
