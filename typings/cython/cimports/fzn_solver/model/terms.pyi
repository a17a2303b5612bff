from fzn_solver.model.terms import *
