cimport cython

from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Lit
from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Adjacency:
    cdef vector[Index] starts
    cdef vector[Index] ends
    cdef vector[Index] arcs

    cdef void drop_false(self, Domains d, Lit* lits) noexcept

@cython.final
cdef class Marks:
    cdef vector[Value] stamps
    cdef Value stamp
    cdef vector[Index] members

    cdef inline bint has(self, Index node) noexcept:
        return self.stamps[node] == self.stamp

    cdef inline void add(self, Index node) noexcept:
        self.stamps[node] = self.stamp
        self.members.push_back(node)

    cdef void restart(self, Index node) noexcept

@cython.final
cdef class Digraph:
    cdef Index count
    cdef vector[Index] tails
    cdef vector[Index] heads
    cdef vector[Lit] nodes
    cdef vector[Lit] arcs
    cdef Adjacency entering
    cdef Adjacency leaving
    cdef Marks seen
    cdef vector[Index] arrivals

    cdef void forget_excluded(self, Domains d) noexcept
    cdef void because_path(self, Domains d, Index source, Index target, Index avoided) noexcept
