from fzn_solver.algorithms.numbering import *
