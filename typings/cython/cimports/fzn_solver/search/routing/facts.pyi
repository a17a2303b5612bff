from fzn_solver.search.routing.facts import *
