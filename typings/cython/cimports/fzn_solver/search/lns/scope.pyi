from fzn_solver.search.lns.scope import *
