from fzn_solver.search.branching.vsids import *
