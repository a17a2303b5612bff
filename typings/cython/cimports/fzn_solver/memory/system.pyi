from fzn_solver.memory.system import *
