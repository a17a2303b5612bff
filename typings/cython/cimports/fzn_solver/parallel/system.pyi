from fzn_solver.parallel.system import *
