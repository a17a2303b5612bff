cimport cython

from fzn_solver.lp.cuts.knapsack cimport Knapsack
from fzn_solver.native cimport Index, Keyed, Wide, vector

@cython.final
cdef class Covers:
    cdef Knapsack knapsack
    cdef vector[Keyed] cover
    cdef vector[Wide] sums
    cdef Wide surplus

    cdef bint offer(self) noexcept
    cdef bint _choose(self) noexcept
    cdef Wide _weight(self, Index place) noexcept
    cdef Index _sums_below(self, Wide weight) noexcept
    cdef Wide _lift_knapsack_cover(self) noexcept
    cdef Wide _lift_flow_cover(self) noexcept
