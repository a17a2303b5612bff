# `terms.pyi` mirrors this file for mypy.

from fzn_solver.engine.records cimport Var
from fzn_solver.native cimport Value

cdef struct Summand:
    Value coefficient  # positive
    Value span         # how far the product could move when it was posted
    Var var
