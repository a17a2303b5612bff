cimport cython

from fzn_solver.model.forms cimport Item, Literal, View
from fzn_solver.model.normal cimport NormalModel
from fzn_solver.native cimport Index, Value, Wide, vector
from fzn_solver.presolve.steps cimport Step

@cython.final
cdef class Draft:
    cdef readonly NormalModel model
    cdef readonly vector[Step] steps
    cdef public Index rule
    cdef readonly Value news
    cdef vector[char] pinned
    cdef vector[Index] places
    cdef Wide least, most

    cdef void note(self, Index place, Index premise) noexcept
    cdef void remove(self, Index place, Index premise) noexcept
    cdef void settle(self, Index place, bint holds, Index premise) noexcept
    cdef void require(self, Literal literal) noexcept
    cdef void narrow(self, Index index, Wide lo, Wide hi) noexcept
    cdef bint make_view(self, Index index, View view) except -1
    cdef void _keep_holes(self, Index index, View view) except *
    cdef void equate(self, Literal a, Literal b) except *
    cdef void eliminate(self, Index index, Index place) noexcept
    cdef void negate(self, Item* item) noexcept
    cdef void measure(self, Item* item) noexcept
    cdef void refresh_item(self, Index place) except *
    cdef void _refresh_row(self, Index place) except *
    cdef void _collect(self, Item* item) noexcept
    cdef bint _divide(self, Item* item) noexcept
    cdef void _use_unary(self, Index place) except *
    cdef void _refresh_literals(self, Index place) except *

cdef void write_call(NormalModel model, Item* item, object form, object arguments) except *
