from fzn_solver.constraints.cardinality.cells import *
