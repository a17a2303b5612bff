from fzn_solver.engine.reification import *
