cimport cython

from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Matching:
    cdef readonly Index size
    cdef vector[Index] mates
    cdef vector[Index] capacities
    cdef vector[Index] loads
    cdef vector[Index] first_mates
    cdef vector[Index] next_mates
    cdef vector[Index] previous_mates
    cdef vector[Index] reached
    cdef vector[Index] reached_from
    cdef vector[Value] last_search
    cdef Value searches
    cdef Index expanded

    cdef void clear(self) noexcept
    cdef void match(self, Index left, Index right) noexcept
    cdef void unmatch(self, Index left) noexcept
    cdef void set_capacity(self, Index right, Index capacity) noexcept
    cdef void search_from(self, Index left) noexcept
    cdef Index next_left(self) noexcept
    cdef bint offer(self, Index right) noexcept
    cdef void _flip_path(self, Index right) noexcept
