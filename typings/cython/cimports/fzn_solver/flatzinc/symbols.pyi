from fzn_solver.flatzinc.symbols import *
