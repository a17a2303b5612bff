cimport cython

from fzn_solver.engine.atoms cimport Atoms
from fzn_solver.engine.records cimport IntInfo, Lit, Reason, Var
from fzn_solver.model.terms cimport Range
from fzn_solver.native cimport Index, Value, vector

cdef class Values(Atoms):
    @cython.final
    cdef Lit find_eq(self, Var x, Value value) noexcept
    @cython.final
    cdef Lit eq_lit(self, Var x, Value value) noexcept
    @cython.final
    cdef Lit _new_equality(self, Var x, Value value) noexcept
    @cython.final
    cdef void encode(self, Var x) noexcept
    @cython.final
    cdef bint is_encoded(self, Var x) noexcept
    @cython.final
    cdef bint restrict(self, Var x, vector[Range]* allowed) noexcept
    @cython.final
    cdef bint contains(self, Var x, Value value) noexcept
    @cython.final
    cdef bint past_contains(self, Var x, Value value) noexcept
    @cython.final
    cdef Value next_value(self, Var x, Value value) noexcept
    @cython.final
    cdef Value size(self, Var x) noexcept
    @cython.final
    cdef Value _count(self, Var x, Value lo, Value hi) noexcept
    @cython.final
    cdef Value nth_value(self, Var x, Value rank) noexcept
    @cython.final
    cdef bint remove(self, Var x, Value value, Reason why) noexcept
    @cython.final
    cdef bint fix(self, Var x, Value value, Reason why) noexcept
    @cython.final
    cdef void because_fixed(self, Var x) noexcept
    @cython.final
    cdef void because_absent(self, Var x, Value value) noexcept
    @cython.final
    cdef void because_outside(self, Var x, Value lo, Value hi) noexcept
    @cython.final
    cdef void because_domain(self, Var x) noexcept
    @cython.final
    cdef void _because_holes(self, Var x, Value lo, Value hi) noexcept
    @cython.final
    cdef bint channel_bound(self, Var x, Value old) noexcept
    @cython.final
    cdef bint channel_equality(self, Var boolean) noexcept
    @cython.final
    cdef bint _leave_holes(self, Var x) noexcept
    @cython.final
    cdef void explain_channel(self, Reason why, Var x, Value bound) noexcept
