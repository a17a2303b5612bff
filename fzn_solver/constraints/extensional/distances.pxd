cimport cython

from fzn_solver.constraints.extensional.symbol_filter cimport ArcFilter
from fzn_solver.native cimport Index, Wide, vector

cdef class DistanceFilter(ArcFilter):
    cdef Index any
    cdef vector[vector[Index]] neighbours
    cdef vector[Index] queue

    @cython.final
    cdef void insert(self, Index layer, Index end, Wide* distances, Wide far) noexcept
