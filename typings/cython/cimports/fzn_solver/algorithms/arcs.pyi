from fzn_solver.algorithms.arcs import *
