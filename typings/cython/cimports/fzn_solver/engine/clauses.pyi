from fzn_solver.engine.clauses import *
