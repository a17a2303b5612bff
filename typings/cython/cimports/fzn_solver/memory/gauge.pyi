from fzn_solver.memory.gauge import *
