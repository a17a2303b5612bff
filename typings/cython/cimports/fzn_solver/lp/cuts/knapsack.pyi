from fzn_solver.lp.cuts.knapsack import *
