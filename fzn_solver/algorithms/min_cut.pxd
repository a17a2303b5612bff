cimport cython

from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class MinCut:
    cdef vector[Index] last_arcs
    cdef vector[Index] earlier_arcs
    cdef vector[Index] heads
    cdef vector[double] residuals
    cdef vector[char] is_sink
    cdef vector[Index] arrivals
    cdef vector[Index] side
    cdef Value work

    cdef void reset(self, Index count) noexcept
    cdef void add_edge(self, Index one, Index other, double capacity) noexcept
    cdef void add_arc(self, Index tail, Index head, double capacity) noexcept
    cdef void _link(self, Index tail, Index head, double capacity) noexcept
    cdef bint is_cut_off(self, Index source, double needed) noexcept
    cdef Index _find_path(self, Index source) noexcept
    cdef double _augment(self, Index source, Index sink) noexcept
