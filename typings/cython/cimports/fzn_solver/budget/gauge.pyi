from fzn_solver.budget.gauge import *
