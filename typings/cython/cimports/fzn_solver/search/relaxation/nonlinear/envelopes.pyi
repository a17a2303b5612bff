from fzn_solver.search.relaxation.nonlinear.envelopes import *
