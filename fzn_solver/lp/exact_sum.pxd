cimport cython

from fzn_solver.engine.domains cimport Domains
from fzn_solver.lp.programme cimport Programme
from fzn_solver.lp.reasons cimport Reasons
from fzn_solver.native cimport Keyed, Value, Wide, vector

@cython.final
cdef class ExactSum:
    cdef vector[Value] weights
    cdef vector[Keyed] factors
    cdef vector[Keyed] terms
    cdef Wide limit

    cdef void add_up(self, Programme lp) noexcept
    cdef void infer(self, Domains d, Programme lp, Reasons reasons) noexcept
