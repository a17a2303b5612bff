from fzn_solver.lp.programme cimport Programme
from fzn_solver.lp.separation cimport Separator
from fzn_solver.native cimport Index, vector

cdef class Envelopes(Separator):
    cdef list terms
    cdef vector[double] anchor
    cdef Index level
    cdef Index events
    cdef double last_bound
    cdef Index stalls

    cdef void separate(self, Programme lp) noexcept
    cdef bint _is_tailing_off(self, Programme lp) noexcept
    cdef void blame(self, Programme lp, double* scores) noexcept
