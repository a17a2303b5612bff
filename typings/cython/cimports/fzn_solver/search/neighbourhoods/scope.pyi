from fzn_solver.search.neighbourhoods.scope import *
