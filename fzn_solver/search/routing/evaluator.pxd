cimport cython

from fzn_solver.native cimport Index, Keyed, Value, vector
from fzn_solver.search.routing.records cimport Difference, Entry, Fact, Operand

@cython.final
cdef class Evaluator:
    cdef vector[double] least
    cdef vector[char] is_switch
    cdef vector[char] is_result
    cdef vector[Index] uses
    cdef vector[Fact] facts
    cdef vector[Operand] operands
    cdef vector[vector[Index]] readers
    cdef vector[vector[Index]] bystanders
    cdef vector[vector[Keyed]] tests
    cdef vector[Entry] trail
    cdef vector[Index] fixed
    cdef Index given
    cdef vector[Index] queue
    cdef vector[Index] touched
    cdef vector[char] is_touched
    cdef vector[Difference] differences
    cdef vector[Entry] terms
    cdef double limit
    cdef bint is_at_root
    cdef readonly Value work

    cpdef bint is_fixed(self, Index variable) noexcept
    cdef bint _grant(self, object wishes) except -1
    cdef void _undo(self) noexcept
    cdef bint _raise(self, Index x, double bound) noexcept
    cdef void _wake(self, Index variable) noexcept
    cdef bint _propagate(self, Index patience) noexcept
    cdef bint _read(self, Fact* fact) noexcept
    cdef bint _tighten(self, double sign) noexcept
    cdef double _lowest(self, double sign) noexcept
    cdef bint _is_true(self, Index guard) noexcept
    cdef Index _linearise(self, Fact* fact) noexcept
    cdef void _add(self, Operand operand, double weight) noexcept
    cdef double _value(self, Operand operand) noexcept
    cdef bint _is_known(self, Operand operand) noexcept
    cdef void _collect_differences(self) noexcept
    cdef void _note_difference(self, double sign) noexcept
