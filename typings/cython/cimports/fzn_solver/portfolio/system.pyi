from fzn_solver.portfolio.system import *
