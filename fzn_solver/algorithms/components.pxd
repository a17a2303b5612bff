cimport cython

from fzn_solver.native cimport Index, vector

@cython.final
cdef class Components:
    cdef vector[Index] heads
    cdef vector[Index] first_arcs
    cdef readonly Index count
    cdef vector[Index] component_of
    cdef vector[Index] members
    cdef vector[Index] starts
    cdef vector[Index] next_arcs
    cdef vector[Index] ranks
    cdef vector[Index] lowest
    cdef vector[Index] path
    cdef vector[Index] waiting

    cdef inline void add_arc(self, Index head) noexcept:
        self.heads.push_back(head)

    cdef inline void end_node(self) noexcept:
        self.first_arcs.push_back(self.heads.size())

    cdef void clear(self) noexcept
    cdef void find(self) noexcept
    cdef void _explore(self, Index root) noexcept
    cdef void _enter(self, Index node) noexcept
    cdef void _close_component(self, Index root) noexcept
