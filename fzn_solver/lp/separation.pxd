cimport cython

from fzn_solver.lp.programme cimport Programme
from fzn_solver.native cimport Index, Value

cdef class Separator:
    cdef public bint is_essential
    cdef readonly Value found
    cdef readonly Value spent
    cdef Value due
    cdef Index misses

    cdef void separate(self, Programme lp) noexcept

@cython.final
cdef class Separators:
    cdef Programme lp
    cdef readonly list members
    cdef public bint is_eager
    cdef public bint are_worthwhile

    cpdef Index separate(self, bint is_at_root) noexcept

cdef bint offer_closely(Programme lp, double limit) noexcept
