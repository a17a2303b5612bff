cimport cython

from fzn_solver.algorithms.union_find cimport UnionFind
from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class GeneralMatching:
    cdef readonly vector[Index] mates
    cdef readonly vector[Index] outer
    cdef vector[vector[Index]] neighbours
    cdef vector[signed char] labels
    cdef vector[Index] predecessors
    cdef vector[Value] last_walk
    cdef Value walks
    cdef Index root
    cdef UnionFind blossoms

    cpdef void clear_edges(self) noexcept
    cpdef void add_edge(self, Index a, Index b) noexcept
    cpdef void unmatch(self, Index node) noexcept
    cpdef bint augment(self, Index node) noexcept
    cpdef void find_possible_mates(self, Index node) noexcept
    cpdef bint is_outer(self, Index node) noexcept
    cpdef bint would_extend(self, Index node, Index other) noexcept
    cdef bint _search(self, Index root, Index barred) noexcept
    cdef void _make_outer(self, Index node) noexcept
    cdef Index _common_base(self, Index a, Index b) noexcept
    cdef void _shrink(self, Index node, Index across, Index base) noexcept
    cdef void _flip_path(self, Index node) noexcept
