cimport cython

from fzn_solver.native cimport Index, Value, vector
from fzn_solver.search.local.graph cimport InvariantGraph
from fzn_solver.search.local.repair cimport Repair
from fzn_solver.search.local.shapes cimport Grid, Neighbourhood, Shape

@cython.final
cdef class Moves:
    cdef InvariantGraph graph
    cdef Repair repair
    cdef vector[Grid] grids
    cdef vector[Neighbourhood] neighbourhoods
    cdef vector[char] ranks
    cdef Grid* grid
    cdef Index line
    cdef Index crossed

    cdef bint make(self, Index which) noexcept
    cdef Index _pick(self, Shape shape) noexcept
    cdef bint _change(self, Index node) noexcept
    cdef bint _rearrange(self, Shape shape, Index place) noexcept
    cdef Index _near(self, Index position) noexcept
    cdef bint _fits(self, Index cell, Index source) noexcept
    cdef void _copy(self, Index cell, Index source) noexcept
    cdef bint _swap(self, Index cell, Index other) noexcept
    cdef bint _permute(self, Shape shape, Index start, Index end) noexcept
    cdef void _relabel(self, Index place) noexcept
    cdef bint _cross(self, Shape shape, Index position) noexcept
    cdef void _chain(self, Index reach) noexcept
    cdef Index _most_urgent(self, Index reach) noexcept
    cdef bint _extend_crossing(self, Index node) noexcept
