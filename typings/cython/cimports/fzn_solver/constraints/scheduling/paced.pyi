from fzn_solver.constraints.scheduling.paced import *
