from fzn_solver.budget.steps import *
