cimport cython

from fzn_solver.native cimport Index, vector
from fzn_solver.search.routing.facts cimport Facts
from fzn_solver.search.routing.records cimport Difference, Entry, Fact

@cython.final
cdef class Evaluator(Facts):
    cdef vector[Entry] trail
    cdef vector[Index] fixed
    cdef Index given
    cdef vector[Index] queue
    cdef vector[Index] touched
    cdef vector[char] is_touched
    cdef vector[Difference] differences
    cdef bint is_at_root

    cdef bint _grant(self, object wishes) except -1
    cdef void _undo(self) noexcept
    cdef bint _raise(self, Index x, double bound) noexcept
    cdef void _wake(self, Index variable) noexcept
    cdef bint _propagate(self, Index patience) noexcept
    cdef bint _read(self, Fact* fact) noexcept
    cdef bint _tighten(self, double sign) noexcept
    cdef double _lowest(self, double sign) noexcept
    cdef void _collect_differences(self) noexcept
    cdef void _note_difference(self, double sign) noexcept
