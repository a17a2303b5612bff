cimport cython

from fzn_solver.constraints.poster cimport Poster
from fzn_solver.engine.records cimport Lit, Var
from fzn_solver.constraints.arguments cimport Converter
from fzn_solver.model.model cimport Solution
from fzn_solver.model.terms cimport Call
from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Variables(Converter):
    cdef Poster p
    cdef vector[Index] parents
    cdef vector[Index] handles
    cdef readonly dict assumed
    cdef readonly dict sets
    cdef readonly object floats

    cdef Index _find(self, Index index) noexcept
    cdef bint merge(self, Call call, bint opposite) noexcept
    cdef void make_integers(self, dict spans, Value reach, bint is_clamped) except *
    cdef void make_others(self, dict universes) except *
    cdef void make_booleans(self) except *
    cdef void bind(self, Index index, Lit lit) except *
    cdef Lit lit(self, Index index) noexcept
    cpdef Var var(self, Index index) except -1
    cpdef Solution solution(self, float_value=*)
