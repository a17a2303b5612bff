from fzn_solver.engine.ledger import *
