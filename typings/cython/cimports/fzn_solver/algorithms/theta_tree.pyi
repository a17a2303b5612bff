from fzn_solver.algorithms.theta_tree import *
