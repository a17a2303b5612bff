from fzn_solver.search.local.shapes import *
