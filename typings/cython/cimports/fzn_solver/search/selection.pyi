from fzn_solver.search.selection import *
