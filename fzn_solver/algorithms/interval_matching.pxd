cimport cython

from fzn_solver.algorithms.union_find cimport UnionFind
from fzn_solver.native cimport Index, vector

@cython.final
cdef class IntervalMatching:
    cdef vector[Index] los
    cdef vector[Index] his
    cdef vector[Index] capacities
    cdef vector[Index] mates
    cdef vector[Index] rooms
    cdef vector[Index] raised
    cdef Index first_unmatched
    cdef vector[Index] firsts
    cdef vector[Index] nexts
    cdef vector[Index] waiting
    cdef UnionFind full
    cdef UnionFind skipped

    cdef void match(self) noexcept
    cdef void _place(self, Index item) noexcept
    cdef void _skip(self, Index start, Index end) noexcept
    cdef void _group(self, vector[Index]* cells) noexcept
    cdef void drop_stable(self) noexcept
    cdef void mirror(self) noexcept
