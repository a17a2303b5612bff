from fzn_solver.engine.records import *
