cimport cython

from fzn_solver.native cimport Index, Value, vector
from fzn_solver.search.branching.brancher cimport Experience
from fzn_solver.search.routing.network cimport Network
from fzn_solver.search.routing.records cimport Mark, Spot
from fzn_solver.search.routing.routes cimport Routes

@cython.final
cdef class Inserter:
    cdef Routes routes
    cdef Network network
    cdef Experience experience
    cdef Spot best
    cdef bint is_clean
    cdef Value sight
    cdef vector[double] shifts
    cdef vector[Index] shifted
    cdef vector[Spot] trials

    cdef void insert(self, Index place, bint must) noexcept
    cdef void insert_group(self, vector[Index]* group, bint must) noexcept
    cdef double _fill(self, Index route, vector[Index]* group) noexcept
    cdef void _withdraw(self, Index route, vector[Index]* group) noexcept
    cdef void _settle(self, Index place) noexcept
    cdef bint _is_spare(self, Index route) noexcept
    cdef void _scan_near(self, Index place) noexcept
    cdef void _scan(self, Index place, Index route, Index first, Index end) noexcept
    cdef void _consider(self, Index place, Index route, Index rank, double price, double relief) noexcept
    cdef double _partners_price(self, Index place, Index route, Index rank) noexcept
    cdef double _sums_price(self, Index place, Index route, Index rank) noexcept
    cdef void _shift(self, Index index, double amount) noexcept
    cdef double _delay_price(self, Index place, Index route, Index rank, Index quantity) noexcept
    cdef double _rise(self, vector[Mark]* marks, double old, double new) noexcept
