cimport cython

from fzn_solver.lp.programme cimport Programme
from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Operands:
    cdef vector[double] scales
    cdef vector[Index] columns
    cdef vector[double] offsets
    cdef Programme lp
    cdef vector[Index] touched
    cdef double constant
    cdef double magnitude
    cdef Value terms

    cdef double value(self, Index at) noexcept
    cdef double least(self, Index at) noexcept
    cdef double most(self, Index at) noexcept
    cdef double reduced_cost(self, Index at) noexcept
    cdef bint is_sated(self) noexcept
    cdef void add(self, double weight, Index at) noexcept
    cdef void add_constant(self, double amount) noexcept
    cdef bint offer(self) noexcept
