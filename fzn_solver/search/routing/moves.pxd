cimport cython

from fzn_solver.native cimport Index, Keyed, vector
from fzn_solver.search.branching.brancher cimport Experience
from fzn_solver.search.routing.insertion cimport Inserter
from fzn_solver.search.routing.network cimport Network
from fzn_solver.search.routing.routes cimport Routes

@cython.final
cdef class Moves:
    cdef Routes routes
    cdef Network network
    cdef Experience experience
    cdef Inserter inserter
    cdef vector[Index] waiting
    cdef vector[Keyed] queue
    cdef vector[Index] group
    cdef vector[Index] ruined
    cdef vector[Index] first
    cdef vector[Index] second

    cdef Index below(self, Index count) noexcept
    cdef void ruin(self, Index seed, Index size) noexcept
    cdef void _remove_string(self, Index place, Index length) noexcept
    cdef void _gather(self, Index place) noexcept
    cdef void recreate(self) noexcept
    cdef void insert(self, Index place, bint must) noexcept
    cdef double _urgency(self, Index place, Index order) noexcept
    cdef bint reconnect(self, Index place, double allowance) noexcept
    cdef void _reverse(self, Index route, Index first, Index last) noexcept
    cdef void _exchange_tails(self, Index route, Index rank, Index other, Index other_rank) noexcept
    cdef bint exchange_vehicles(self, Index place) noexcept
