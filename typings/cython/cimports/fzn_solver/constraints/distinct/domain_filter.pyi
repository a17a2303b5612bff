from fzn_solver.constraints.distinct.domain_filter import *
