from fzn_solver.flatzinc.expressions import *
