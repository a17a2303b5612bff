from fzn_solver.constraints.extensional.distances import *
