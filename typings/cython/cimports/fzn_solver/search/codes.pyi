from fzn_solver.search.codes import *
