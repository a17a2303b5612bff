cimport cython

from fzn_solver.native cimport Index, vector

@cython.final
cdef class UnionFind:
    cdef vector[Index] parents

    cpdef void reset(self, Index count) noexcept
    cpdef Index find(self, Index item) noexcept
    cpdef Index size(self, Index root) noexcept
    cpdef Index merge(self, Index item, Index into) noexcept
