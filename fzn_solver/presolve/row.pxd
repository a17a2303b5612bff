cimport cython

from fzn_solver.model.model cimport Model
from fzn_solver.model.terms cimport Call, Term
from fzn_solver.native cimport Keyed, Value, vector
from fzn_solver.presolve.shapes cimport Role

@cython.final
cdef class Row:
    cdef vector[Keyed] terms
    cdef Value limit
    cdef Value least
    cdef Value most
    cdef double magnitude

    cdef bint read(self, Model model, Call call, Role role) noexcept
    cdef bint _add(self, Model model, Value coefficient, Term term) noexcept
    cdef void collect(self, Model model) noexcept
    cdef void negate(self) noexcept
