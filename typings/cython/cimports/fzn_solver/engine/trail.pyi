from fzn_solver.engine.trail import *
