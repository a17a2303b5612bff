cimport cython

from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Var
from fzn_solver.lp.records cimport Conclusion, Premise, Proof
from fzn_solver.native cimport Index, Keyed, Value, vector

@cython.final
cdef class Reasons:
    cdef vector[Proof] proofs
    cdef vector[Premise] premises
    cdef vector[Conclusion] conclusions
    cdef vector[Keyed] order
    cdef vector[Premise] ordered
    cdef Value depth
    cdef Index explained

    cdef void open(self, Domains d) noexcept
    cdef void rest_on(self, Domains d, Var x, double slope, bint is_float) noexcept
    cdef void insist_on(self, Var x, Value bound) noexcept
    cdef void conclude(self, Var x, Value bound, double slope, double spare, bint is_float) noexcept
    cdef bint apply(self, Domains d) noexcept
    cdef void explain(self, Domains d, Index payload, Value bound) noexcept
    cdef void _sort(self, Index start, Index end) noexcept
