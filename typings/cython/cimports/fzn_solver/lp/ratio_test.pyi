from fzn_solver.lp.ratio_test import *
