from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Bound, Link, Priority, Reason, Var
from fzn_solver.native cimport Index, Value, vector

cdef class Propagator:
    cdef vector[Index] changed
    cdef char fresh
    cdef char idempotent

    cdef Priority attach(self, Domains d) noexcept
    cdef bint propagate(self, Domains d) noexcept
    cdef void refresh(self, Domains d, Index tag, Bound wish) noexcept
    cdef Reason refute(self, Domains d) noexcept
    cdef void explain(self, Domains d, Index payload, Var x, Value bound) noexcept
    cdef Link link(self, Domains d, Index payload) noexcept
