cimport cython

from fzn_solver.algorithms.components cimport Components
from fzn_solver.algorithms.matching cimport Matching
from fzn_solver.algorithms.numbering cimport Numbering
from fzn_solver.constraints.distinct.exemptions cimport Exemptions
from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.records cimport Priority, Reason, Var
from fzn_solver.native cimport Index, Value, vector

cdef class MatchingTest(Propagator):
    cdef vector[Var] xs
    cdef Exemptions exempt
    cdef Matching matching
    cdef Numbering numbering
    cdef Index first_refuge
    cdef vector[Value] refuges
    cdef vector[Index] vacated
    cdef vector[signed char] is_stuck
    cdef vector[Value] hall_values

    cdef Priority attach(self, Domains d) noexcept
    cdef bint propagate(self, Domains d) noexcept
    cdef Reason refute(self, Domains d) noexcept
    cdef void explain(self, Domains d, Index payload, Var x, Value bound) noexcept
    cdef Reason _because_confined(self, Domains d, Index* places, Index count) noexcept
    @cython.final
    cdef void _make_room(self) noexcept
    @cython.final
    cdef Value _matched_value(self, Index at) noexcept
    @cython.final
    cdef bint _is_matched(self, Domains d, Index at) noexcept
    @cython.final
    cdef Index _vacancy_for(self, Domains d, Index at) noexcept
    @cython.final
    cdef bint _swap(self, Domains d, Index start) noexcept
    @cython.final
    cdef bint _rematch(self, Domains d, Index start) noexcept
    @cython.final
    cdef Index _note_confined(self, Domains d, Index* places, Index count) noexcept

cdef class DomainFilter(MatchingTest):
    cdef Components graph
    cdef vector[Index] open_places

    cdef bint propagate(self, Domains d) noexcept
    cdef bint _is_dealt_with(self, Domains d, Index at) noexcept
    @cython.final
    cdef bint _is_one_component(self, Domains d) noexcept
    @cython.final
    cdef bint _reaches_all(self, Domains d, bint forwards, Value probes) noexcept
    @cython.final
    cdef bint _reserve_hall_sets(self, Domains d) noexcept
    @cython.final
    cdef void _build_graph(self, Domains d) noexcept
    @cython.final
    cdef void _add_arcs(self, Domains d, Var x) noexcept
    @cython.final
    cdef bint _reserve_values(self, Domains d, Index component) noexcept
