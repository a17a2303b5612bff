from fzn_solver.flatzinc.builder import *
