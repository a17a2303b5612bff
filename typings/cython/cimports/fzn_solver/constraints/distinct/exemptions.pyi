from fzn_solver.constraints.distinct.exemptions import *
