from fzn_solver.plugins.system import *
