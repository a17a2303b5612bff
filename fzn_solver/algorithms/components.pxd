cimport cython

from fzn_solver.native cimport Index, vector

@cython.final
cdef class Components:
    cdef vector[Index] heads
    cdef vector[Index] first_arcs
    cdef readonly Index count
    cdef readonly vector[Index] component_of
    cdef readonly vector[Index] members
    cdef readonly vector[Index] starts
    cdef vector[Index] next_arcs
    cdef vector[Index] ranks
    cdef vector[Index] lowest
    cdef vector[Index] path
    cdef vector[Index] waiting

    cpdef void clear(self) noexcept
    cpdef void add_arc(self, Index head) noexcept
    cpdef void end_node(self) noexcept
    cpdef void find(self) noexcept
    cdef void _explore(self, Index root) noexcept
    cdef void _enter(self, Index node) noexcept
    cdef void _close_component(self, Index root) noexcept
