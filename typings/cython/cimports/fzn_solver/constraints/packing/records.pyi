from fzn_solver.constraints.packing.records import *
