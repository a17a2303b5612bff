cimport cython

from fzn_solver.algorithms.arcs cimport Arc
from fzn_solver.native cimport Bits, Index, Keyed, Value, vector

@cython.final
cdef class LabelledGraph:
    cdef vector[vector[Arc]] arcs
    cdef readonly Value work

    cpdef Index add_node(self) noexcept
    cpdef void connect(self, Index tail, Index head, Value role, Value value) noexcept

@cython.final
cdef class Partition:
    cdef LabelledGraph graph
    cdef vector[Index] nodes
    cdef vector[Index] places
    cdef vector[Index] cells
    cdef vector[Index] sizes
    cdef vector[Index] splits
    cdef vector[Bits] sums
    cdef vector[Keyed] touched

    cdef void isolate(self, Index node) noexcept
    cdef void undo(self, Index mark) noexcept
    cdef void _refine(self, Index mark) noexcept
    cdef void _split_by(self, Index cell) noexcept
    cdef void _move(self, Index node, Index place) noexcept
    cdef void _cut(self, Index cell, Index place) noexcept
