from fzn_solver.constraints.builtins.element_tables import *
