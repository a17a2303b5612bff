from fzn_solver.model.terms cimport Call, Range, Term, Variable
from fzn_solver.native cimport Index, Value, vector

cdef class Model:
    cdef vector[Variable] variables
    cdef vector[Term] terms
    cdef vector[Range] ranges
    cdef vector[Call] calls
    cdef readonly list predicates
    cdef readonly list objects
    cdef readonly list outputs
    cdef public object goal
    cdef public object source

    cdef object decode(self, Term term)
    cdef object int_set(self, Value first, Index count)

cdef class Solution:
    cdef vector[Value] values
    cdef public dict sets
    cdef public object objective
