cimport cython

from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Numbering:
    cdef readonly vector[Value] values
    cdef vector[Index] buckets
    cdef Index shift

    cpdef void clear(self) noexcept
    cpdef Index find(self, Value value) noexcept
    cpdef Index number(self, Value value) noexcept
    cdef Index _bucket(self, Value value) noexcept
