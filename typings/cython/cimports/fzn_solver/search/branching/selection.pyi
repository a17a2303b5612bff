from fzn_solver.search.branching.selection import *
