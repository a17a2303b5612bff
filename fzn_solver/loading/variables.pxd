cimport cython

from fzn_solver.constraints.arguments cimport Converter
from fzn_solver.constraints.poster cimport Poster
from fzn_solver.engine.records cimport Lit, Var
from fzn_solver.model.forms cimport Literal
from fzn_solver.model.model cimport Solution
from fzn_solver.model.normal cimport NormalModel
from fzn_solver.native cimport Index, vector

@cython.final
cdef class Variables:
    cdef readonly NormalModel model
    cdef Poster p
    cdef vector[Index] handles
    cdef readonly dict sets
    cdef readonly object floats

    cdef void make_numbers_and_sets(self) except *
    cdef void make_booleans(self) except *
    cdef void bind(self, Literal literal, Lit lit) except *
    cpdef Lit lit(self, Literal literal) except -1
    cdef Lit _truth(self, Index index) except -1
    cpdef Var var(self, Index index) except -1
    cpdef Solution solution(self, float_value=*)

@cython.final
cdef class Arguments(Converter):
    cdef Variables variables
