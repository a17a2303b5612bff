from fzn_solver.model.incidence import *
