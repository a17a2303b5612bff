from fzn_solver.engine.learnts import *
