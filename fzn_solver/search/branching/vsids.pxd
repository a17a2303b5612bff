cimport cython

from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Bound, Lit
from fzn_solver.native cimport Index, Value, vector
from fzn_solver.search.branching.brancher cimport Brancher, Experience

cdef class VSIDS(Brancher):
    cdef Experience experience
    cdef vector[double] scores
    cdef vector[Index] heap
    cdef vector[Index] places
    cdef vector[Index] parked
    cdef vector[char] ignored
    cdef Value parked_count
    cdef vector[signed char] target
    cdef vector[signed char] phases
    cdef Index target_size
    cdef double increment
    cdef public double decay
    cdef public bint follows_best

    @cython.final
    cdef void bump(self, Domains d, vector[Bound]* involved) noexcept
    @cython.final
    cdef void _aim(self, Domains d) noexcept
    @cython.final
    cdef Lit _preferred(self, Domains d, Index atom) noexcept
    @cython.final
    cdef void _insert(self, Index atom) noexcept
    @cython.final
    cdef void _sift_up(self, Index atom, Index place) noexcept
    @cython.final
    cdef void _pop(self) noexcept
    @cython.final
    cdef double score_of(self, Domains d, Bound bound) noexcept
    cdef Bound choose(self, Domains d) noexcept
