from fzn_solver.model.normal import *
