cimport cython

from fzn_solver.native cimport Bits, Index, Value, vector
from fzn_solver.search.local.records cimport Node, Readers, Term

@cython.final
cdef class InvariantGraph:
    cdef vector[Node] nodes
    cdef vector[Value] values
    cdef vector[Readers] readers
    cdef vector[Term] terms
    cdef vector[Value] tables
    cdef vector[double] units
    cdef vector[Index] inputs
    cdef vector[vector[Value]] domains
    cdef vector[Index] violated
    cdef vector[Index] places
    cdef vector[Index] moved
    cdef vector[Index] touched
    cdef vector[Index] broken
    cdef vector[vector[Index]] queues
    cdef Index queued
    cdef Index objective
    cdef double penalty
    cdef double breach
    cdef readonly Value ticks
    cdef Bits state

    cdef Index below(self, Value count) noexcept
    cdef bint allows(self, Index node, Value value) noexcept
    cdef Value any_value(self, Index node) noexcept
    cdef Value entry(self, Term* term) noexcept
    cdef Index support(self, Node* node) noexcept
    cdef Value evaluate(self, Node* node) noexcept
    cdef void assign(self, Index node, Value value) noexcept
    cdef void propagate(self) noexcept
    cdef void commit(self) noexcept
    cdef void undo(self) noexcept
    cdef void list_violation(self, Index node) noexcept
    cdef void _settle(self, Index index) noexcept
    cdef void _announce(self, Index node, Value value) noexcept
    cdef void _look_up(self, Index node, Value old, Value value) noexcept
    cdef void _shift(self, Index index, Value amount) noexcept
