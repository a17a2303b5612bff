# The record of one change. `steps.pyi` mirrors this file for mypy.

from fzn_solver.native cimport Index

cdef struct Step:
    Index rule
    Index target   # the id of the item that was changed or used up
    Index premise  # the id of another that justifies it, or -1
