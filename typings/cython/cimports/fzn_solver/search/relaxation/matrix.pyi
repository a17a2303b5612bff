from fzn_solver.search.relaxation.matrix import *
