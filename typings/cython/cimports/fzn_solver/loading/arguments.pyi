from fzn_solver.loading.arguments import *
