cimport cython

from fzn_solver.engine.clock cimport Moment
from fzn_solver.native cimport Index, Value, vector

cdef Moment tick

@cython.final
cdef class Ledger:
    cdef vector[double] seconds
    cdef vector[Value] memory
    cdef vector[Value] propagations
    cdef vector[Value] conflicts
    cdef double charged_until, due_after, paused_at
    cdef readonly double elapsed
    cdef readonly Index activity
    cdef bint is_open
    cdef public object on_lap

    cdef inline bint is_due(self) noexcept:
        return tick.load() > self.due_after

    cdef double lap(self) noexcept
