cimport cython

from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Var
from fzn_solver.model.terms cimport Range
from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Exemptions:
    cdef vector[vector[Range]] ranges

    cdef inline bint contains(self, Value value) noexcept:
        return not self.ranges[0].empty() and self.overlaps(0, value, value)

    cdef bint overlaps(self, Index sign, Value lo, Value hi) noexcept
    cdef Value value_at_most(self, Domains d, Var x, Index sign, Value ceiling) noexcept
    cdef void because_outside(self, Domains d, Var x, Index sign, Value lo, Value hi) noexcept
