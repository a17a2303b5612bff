from fzn_solver.loading.variables import *
