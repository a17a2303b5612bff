from fzn_solver.constraints.builtins.terms import *
