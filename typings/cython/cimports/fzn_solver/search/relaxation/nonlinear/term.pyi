from fzn_solver.search.relaxation.nonlinear.term import *
