from fzn_solver.engine.atoms import *
