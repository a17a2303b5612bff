cimport cython

from fzn_solver.native cimport Index, vector

@cython.final
cdef class Dominators:
    cdef vector[Index] heads
    cdef vector[Index] tails
    cdef vector[Index] last_out
    cdef vector[Index] earlier_out
    cdef vector[Index] last_in
    cdef vector[Index] earlier_in
    cdef readonly vector[Index] order
    cdef vector[Index] numbers
    cdef vector[Index] parents
    cdef vector[Index] ancestors
    cdef vector[Index] semis
    cdef vector[Index] labels
    cdef vector[Index] stack
    cdef vector[Index] firsts
    cdef vector[Index] sizes

    cpdef void reset(self, Index count) noexcept
    cpdef void add_arc(self, Index tail, Index head) noexcept
    cpdef void find(self, Index root) noexcept
    cpdef bint is_reached(self, Index node) noexcept
    cpdef Index immediate(self, Index node) noexcept
    cpdef bint dominates(self, Index one, Index other) noexcept
    cdef void _number(self, Index root) noexcept
    cdef void _enter(self, Index node, Index parent) noexcept
    cdef void _find_semidominators(self) noexcept
    cdef Index _least_label(self, Index start, Index linked) noexcept
    cdef void _lay_out_tree(self) noexcept
