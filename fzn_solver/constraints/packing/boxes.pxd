cimport cython

from fzn_solver.constraints.packing.records cimport Triple
from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.records cimport Var
from fzn_solver.native cimport Index, vector

cdef class BoxFilter(Propagator):
    cdef Index axes
    cdef Index count
    cdef Index ways
    cdef vector[Var] origins
    cdef vector[Var] sizes
    cdef vector[Triple] vanishings
    cdef vector[Index] moved
    cdef vector[Index] is_listed

    @cython.final
    cdef inline Triple way_apart(self, Index box, Index other, Index way) noexcept:
        cdef Index axis = way >> 1
        if way & 1:
            box, other = other, box
        if axis >= self.axes:
            return self.vanishings[(box - 1) * self.axes + axis]
        box = box * self.axes + axis
        other = other * self.axes + axis
        return Triple(self.origins[box], self.sizes[box], self.origins[other] ^ 1, 0)

    @cython.final
    cdef void watch_boxes(self, Domains d) noexcept
    @cython.final
    cdef void list_moved(self) noexcept

cdef void because_violated(Domains d, Triple t) noexcept
cdef bint cut_third(Domains d, Triple t) noexcept
