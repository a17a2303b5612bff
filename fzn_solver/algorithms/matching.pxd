cimport cython

from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Matching:
    cdef readonly Index size
    cdef readonly vector[Index] mates
    cdef vector[Index] capacities
    cdef vector[Index] loads
    cdef vector[Index] first_mates
    cdef vector[Index] next_mates
    cdef vector[Index] previous_mates
    cdef readonly vector[Index] reached
    cdef vector[Index] reached_from
    cdef vector[Value] last_search
    cdef Value searches
    cdef Index expanded

    cpdef void clear(self) noexcept
    cpdef void match(self, Index left, Index right) noexcept
    cpdef void unmatch(self, Index left) noexcept
    cpdef void set_capacity(self, Index right, Index capacity) noexcept
    cpdef void search_from(self, Index left) noexcept
    cpdef Index next_left(self) noexcept
    cpdef bint offer(self, Index right) noexcept
    cdef void _flip_path(self, Index right) noexcept
