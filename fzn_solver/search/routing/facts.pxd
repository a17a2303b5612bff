cimport cython

from fzn_solver.native cimport Index, Keyed, Value, vector
from fzn_solver.search.routing.records cimport Entry, Fact, Operand

cdef class Facts:
    cdef vector[double] least
    cdef vector[char] is_switch
    cdef vector[char] is_result
    cdef vector[Index] uses
    cdef vector[Fact] facts
    cdef vector[Operand] operands
    cdef vector[vector[Index]] readers
    cdef vector[vector[Index]] bystanders
    cdef vector[vector[Keyed]] tests
    cdef vector[Entry] terms
    cdef double limit
    cdef readonly Value work

    @cython.final
    cdef bint is_fixed(self, Index variable) noexcept
    @cython.final
    cdef bint _is_true(self, Index guard) noexcept
    @cython.final
    cdef Index _linearise(self, Fact* fact) noexcept
    @cython.final
    cdef void _add(self, Operand operand, double weight) noexcept
    @cython.final
    cdef double _value(self, Operand operand) noexcept
    @cython.final
    cdef bint _is_known(self, Operand operand) noexcept
