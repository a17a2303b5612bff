from fzn_solver.model.model import *
