cimport cython

from fzn_solver.native cimport Index, Keyed, Value, Wide, vector

@cython.final
cdef class Matrix:
    cdef vector[Index] starts
    cdef vector[Keyed] entries
    cdef vector[Value] limits
    cdef vector[char] is_equation
    cdef vector[double] norms
    cdef vector[Index] chosen
    cdef vector[Value] combined
    cdef Wide limit

    cdef void combine(self, vector[double] multipliers, Index sign) noexcept
