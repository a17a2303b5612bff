from fzn_solver.flatzinc.scanner import *
