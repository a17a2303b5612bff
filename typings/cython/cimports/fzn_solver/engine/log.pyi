from fzn_solver.engine.log import *
