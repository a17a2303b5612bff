from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.native cimport Value

cdef class Paced(Propagator):
    cdef Value step
    cdef Value rest
    cdef Value resting

    cdef bint prune(self, Domains d) noexcept
    cdef bint propagate(self, Domains d) noexcept
