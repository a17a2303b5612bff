from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.records cimport Reason, Var
from fzn_solver.native cimport Index, Value, vector

cdef class LastCompletion(Propagator):
    cdef vector[Var] xs
    cdef Index watched
    cdef Index spare
    cdef Value completion

    cdef bint can_complete(self, Domains d) noexcept
    cdef bint _has_two_open(self, Domains d) noexcept
    cdef Index _next_open(self, Domains d, Index start) noexcept
    cdef Reason _because_fixed(self, Domains d, Index spared) noexcept
