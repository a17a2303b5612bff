from fzn_solver.search.routing.evaluator import *
