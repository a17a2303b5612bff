cimport cython

from fzn_solver.native cimport Index, vector

@cython.final
cdef class UnionFind:
    cdef vector[Index] parents

    cdef inline Index find(self, Index item) noexcept:
        cdef Index* parents = self.parents.data()
        while parents[item] >= 0:
            if parents[parents[item]] >= 0:
                parents[item] = parents[parents[item]]
            item = parents[item]
        return item

    cdef inline Index size(self, Index root) noexcept:
        return -self.parents[root]

    cdef inline Index merge(self, Index item, Index into) noexcept:
        item = self.find(item)
        into = self.find(into)
        if item != into:
            self.parents[into] += self.parents[item]
            self.parents[item] = into
        return into

    cpdef void reset(self, Index count) noexcept
