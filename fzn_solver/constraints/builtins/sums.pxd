cimport cython

from fzn_solver.constraints.builtins.terms cimport Summand
from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Var
from fzn_solver.native cimport Value, Wide, vector

@cython.final
cdef class Sum:
    cdef vector[Summand] terms
    cdef Wide limit
    cdef bint is_exact
    cdef double magnitude

    cdef void _merge(self, Domains d, list coefficients, list xs) except *
    cdef void _divide(self) noexcept
    cdef void negate(self) noexcept
    cdef Wide least(self, Domains d) noexcept
    cdef Wide most(self, Domains d) noexcept
