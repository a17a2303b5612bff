from fzn_solver.budget.system import *
