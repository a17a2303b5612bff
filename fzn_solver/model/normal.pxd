cimport cython

from fzn_solver.model.forms cimport Implied, Item, Literal, Summand, View
from fzn_solver.model.model cimport Model
from fzn_solver.model.terms cimport Kind, Term
from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class NormalModel(Model):
    cdef readonly Model read
    cdef vector[Item] items
    cdef vector[Summand] summands
    cdef vector[Literal] literals
    cdef vector[Implied] implied
    cdef vector[View] views
    cdef vector[Index] departed
    cdef readonly list read_signatures
    cdef dict tables
    cdef readonly list signatures
    cdef public bint is_refuted
    cdef public dict assumed
    cdef public dict universes
    cdef public dict counts
    cdef public object reach

    cdef View find(self, Index index) noexcept
    cdef Literal find_literal(self, Literal literal) noexcept
    cdef bint is_direct(self, View view) noexcept
    cdef bint is_binary(self, Index index) noexcept
    cdef Model home(self, Index place)
    cdef object _argument(self, Model home, Term term, object kind)
    cpdef object signature_at(self, Index place)
    cdef void read_scope(self, Index place, vector[Index]* scope) noexcept
    cdef Index first_range_from(self, Index index, Value value) noexcept
    cdef bint contains(self, Index index, Value value) noexcept
    cdef Term encode(self, object argument, Kind kind) except *
