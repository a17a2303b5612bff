from fzn_solver.lp.sparse import *
