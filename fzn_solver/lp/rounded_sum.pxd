cimport cython

from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Var
from fzn_solver.lp.programme cimport Programme
from fzn_solver.lp.reasons cimport Reasons
from fzn_solver.lp.sparse cimport Accumulator
from fzn_solver.native cimport Index, vector

@cython.final
cdef class RoundedSum:
    cdef Accumulator slopes
    cdef vector[double] errors
    cdef double limit
    cdef double size
    cdef double allowance

    cdef void add_up(self, Programme lp) noexcept
    cdef void infer(self, Domains d, Programme lp, Reasons reasons) noexcept
    cdef double _take_least(self, Domains d, Programme lp, Index at, Reasons reasons) noexcept
    cdef void _bound_goal(self, Domains d, Programme lp, double room, Reasons reasons) noexcept
    cdef void _bound_integers(self, Domains d, Programme lp, double slack, Reasons reasons) noexcept
