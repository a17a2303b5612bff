cimport cython

from fzn_solver.flatzinc.domains cimport Domain
from fzn_solver.flatzinc.expressions cimport Scope
from fzn_solver.flatzinc.symbols cimport Symbols
from fzn_solver.flatzinc.syntax cimport Node, Text, Word
from fzn_solver.model.model cimport Model
from fzn_solver.model.terms cimport Kind, Strength, Term
from fzn_solver.native cimport Index, Value

@cython.final
cdef class Builder:
    cdef Model model
    cdef Text text
    cdef Scope scope
    cdef Symbols predicates

    # The type of the declaration at hand, or of its elements.
    cdef Kind kind
    cdef bint is_variable
    cdef bint has_domain
    cdef Domain domain

    cdef void add(self, Node* item) except *
    cdef void constrain(self, Node* call) except *
    cdef Strength strength(self, Node* annotations) noexcept
    cdef void solve(self, Node* item) except *
    cdef void declare(self, Node* item) except *
    cdef void read_type(self, Node* node) except *
    cdef Value array_length(self, Node* index_set) except -2
    cdef Term new_variables(self, Node* name, Value length) except *
    cdef Term annotation_value(self, Node* node) except *
    cdef Term assign_array(self, Node* name, Value length, Term array, Node* source) except *
    cdef Term assign(self, Node* name, Term value, Value offset) except *
    cdef void add_output(self, Node* name, Term value) except *
    cdef object index_sets(self, Node* annotation, Index length)
    cdef inline Kind kind_of(self, Term term) noexcept
    cdef inline bint is_word(self, Node* node, Word word) noexcept
