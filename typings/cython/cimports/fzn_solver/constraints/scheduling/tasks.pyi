from fzn_solver.constraints.scheduling.tasks import *
