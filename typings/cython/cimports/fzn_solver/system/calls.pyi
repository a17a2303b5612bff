from fzn_solver.system.calls import *
