cimport cython

from fzn_solver.lp.basis cimport Basis
from fzn_solver.lp.records cimport Entry
from fzn_solver.native cimport Index, Keyed, vector

@cython.final
cdef class RatioTest:
    cdef vector[Entry] candidates
    cdef vector[Keyed] order
    cdef vector[Keyed] groups
    cdef vector[Index] flips
    cdef bint is_confined

    cdef Index choose(self, Basis basis, double sign, double slope) noexcept
    cdef double _collect(self, Basis basis, double sign) noexcept
    cdef bint _shortlist(self, Basis basis, double step, double slope) noexcept
    cdef void _group(self, Basis basis, double slope) noexcept
