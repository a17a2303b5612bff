from fzn_solver.flatzinc.syntax import *
