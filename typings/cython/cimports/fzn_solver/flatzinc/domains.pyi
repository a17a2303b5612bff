from fzn_solver.flatzinc.domains import *
