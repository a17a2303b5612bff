cimport cython

from fzn_solver.native cimport Index, vector

@cython.final
cdef class Quadratic:
    cdef Index count
    cdef vector[double] matrix
    cdef vector[double] sizes
    cdef vector[double] diagonal
    cdef vector[double] factor
    cdef vector[double] remainder
    cdef double error
    cdef readonly double loss

    cdef double linear(self, Index at) noexcept
    cdef double constant(self) noexcept
    cdef bint _factorise(self, double part) noexcept
    cdef void _eliminate(self, Index pivot) noexcept
    cdef void _find_own_parts(self, vector[char]* is_wanted) noexcept
    cdef double _deficit(self, Index at) noexcept
