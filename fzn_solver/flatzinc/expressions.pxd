cimport cython

from fzn_solver.flatzinc.domains cimport Domain
from fzn_solver.flatzinc.symbols cimport Symbols
from fzn_solver.flatzinc.syntax cimport Node, Text
from fzn_solver.model.model cimport Model
from fzn_solver.model.terms cimport Term
from fzn_solver.native cimport vector

@cython.final
cdef class Scope:
    cdef Model model
    cdef Text text
    cdef Symbols names
    cdef vector[Term] values
    cdef Domain literal

    cdef void define(self, Node* name, Term value) except *
    cdef Term term(self, Node* node) except *
    cdef Term array(self, Node* node) except *
    cdef Term element(self, Node* access) except *
    cdef Term other(self, object value) except *
    cdef object annotation(self, Node* node)
    cdef str spelling(self, Node* node)
