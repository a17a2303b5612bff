from fzn_solver.constraints.packing.boxes import *
