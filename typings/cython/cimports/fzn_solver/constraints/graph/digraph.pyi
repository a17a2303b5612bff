from fzn_solver.constraints.graph.digraph import *
