from fzn_solver.constraints.graph.last_completion import *
