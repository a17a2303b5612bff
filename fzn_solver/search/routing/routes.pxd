cimport cython

from fzn_solver.native cimport Index, Value, vector
from fzn_solver.search.routing.network cimport Network
from fzn_solver.search.routing.records cimport Mark

@cython.final
cdef class Routes:
    cdef Network network
    cdef vector[vector[Index]] stops
    cdef vector[vector[double]] earliest
    cdef vector[vector[double]] latest
    cdef vector[Index] route_of
    cdef vector[Index] rank_of
    cdef double cost
    cdef double length
    cdef vector[double] totals
    cdef vector[double] levels
    cdef Index rules
    cdef vector[double] breaches
    cdef vector[double] excesses
    cdef vector[double] penalties
    cdef double relief
    cdef vector[Index] changed
    cdef vector[char] is_changed
    cdef vector[vector[Index]] former
    cdef vector[double] former_closed
    cdef vector[double] former_totals
    cdef double former_cost
    cdef double former_length
    cdef readonly Value work

    cdef void _note(self, Index route) noexcept
    cdef void _count_leg(self, Index route, Index tail, Index head, double sign) noexcept
    cdef void _count_visit(self, Index route, Index place, double sign) noexcept
    cdef void _count_route(self, Index route, double sign) noexcept
    cdef void insert(self, Index route, Index rank, Index place) noexcept
    cdef void remove(self, Index place) noexcept
    cdef void assign(self, Index route, vector[Index]* stops) noexcept
    cdef void commit(self) noexcept
    cdef void roll_back(self) noexcept
    cdef void _locate(self, Index route) noexcept
    cdef void refresh(self, Index route) noexcept
    cdef double span(self, Index route, Index rank, Index place) noexcept
    cdef void _raise_levels(self, Index route) noexcept
    cdef void _reach(self, vector[Mark]* marks, double value) noexcept
    cdef void assess(self) noexcept
    cdef bint breaks(self, Index bond, Index route, Index rank, Index other) noexcept
    cdef double penalty(self) noexcept
    cdef double guided_cost(self) noexcept
    cpdef double objective(self) noexcept
    cpdef bint is_feasible(self) noexcept
