from fzn_solver.cli.system import *
