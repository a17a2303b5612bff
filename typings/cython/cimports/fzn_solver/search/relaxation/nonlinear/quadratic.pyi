from fzn_solver.search.relaxation.nonlinear.quadratic import *
