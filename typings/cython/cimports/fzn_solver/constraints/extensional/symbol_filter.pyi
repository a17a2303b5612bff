from fzn_solver.constraints.extensional.symbol_filter import *
