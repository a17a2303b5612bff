cimport cython

from fzn_solver.native cimport Index, Value, Wide, vector

@cython.final
cdef class ThetaTree:
    cdef Index width
    cdef vector[Wide] totals
    cdef vector[Wide] ends
    cdef vector[Wide] grey_totals
    cdef vector[Wide] grey_ends

    cpdef void reset(self, Index count) noexcept
    cpdef void put(self, Index leaf, Value start, Value length) noexcept
    cpdef void put_grey(self, Index leaf, Value start, Value length) noexcept
    cpdef void remove(self, Index leaf) noexcept
    cpdef Value completion(self) noexcept
    cpdef Value grey_completion(self) noexcept
    cpdef Index first_critical(self, Value time) noexcept
    cpdef Index responsible_grey(self) noexcept
    cdef void _set(self, Index leaf, Value start, Value length, bint white) noexcept
