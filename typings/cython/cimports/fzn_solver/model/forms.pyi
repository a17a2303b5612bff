from fzn_solver.model.forms import *
