from fzn_solver.constraints.arguments import *
