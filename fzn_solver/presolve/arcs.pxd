# An arc of the graph of differences. `arcs.pyi` mirrors this file for mypy.

from fzn_solver.native cimport Index, Value

cdef struct Arc:  # head <= tail + length
    Index tail
    Index head
    Value length
    Index place  # the id of the row that says so
