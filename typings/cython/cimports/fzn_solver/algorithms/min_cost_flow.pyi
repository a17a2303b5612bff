from fzn_solver.algorithms.min_cost_flow import *
