cimport cython

from fzn_solver.flatzinc.syntax cimport Node
from fzn_solver.model.model cimport Model
from fzn_solver.model.terms cimport Range, Term, Variable
from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Domain:
    cdef Model model
    cdef bint floats
    cdef vector[Range] ranges
    cdef vector[Range] common

    cdef void read(self, Node* literal) noexcept
    cdef void add(self, Node* lo, Node* hi) noexcept
    cdef void normalise(self) noexcept
    cdef Term as_term(self) except *
    cdef bint admits(self, Term constant) noexcept
    cdef bint covers(self, Value lo, Value hi) noexcept
    cdef Index first_reaching(self, Value key) noexcept
    cdef void impose(self, Variable* variable) noexcept
    cdef void restrict(self, Variable* variable) noexcept
    cdef void store(self, Variable* variable, vector[Range]* ranges) noexcept
    cdef inline Value key(self, Value value) noexcept
