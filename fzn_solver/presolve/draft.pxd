cimport cython

from fzn_solver.constraints.arguments cimport Signature
from fzn_solver.model.model cimport Model
from fzn_solver.model.terms cimport Term, Variable
from fzn_solver.native cimport Index, Value, vector
from fzn_solver.presolve.row cimport Row
from fzn_solver.presolve.shapes cimport Definition, Role, Shape

@cython.final
cdef class Draft:
    cdef readonly Model model
    cdef readonly dict counts
    cdef readonly bint is_well_typed
    cdef bint is_stale
    cdef vector[Role] roles
    cdef vector[char] pinned
    cdef vector[Index] parents
    cdef vector[Index] links
    cdef vector[Definition] definitions
    cdef vector[Index] scope
    cdef Row row

    cdef bint _admit(self, Index at, Signature signature) noexcept
    cdef void _pin(self, object item) except *
    cdef void note(self, str rule, Index count) except *
    cdef bint read_row(self, Index at) noexcept
    cdef void read_scope(self, Index at) noexcept
    cdef Term argument(self, Index at, Index place) noexcept
    cdef Term guard(self, Index at) noexcept
    cdef Term result(self, Index at) noexcept
    cdef Term members(self, Index at) noexcept
    cdef bint contains(self, Index index, Value value) noexcept
    cdef Term find(self, Term term) noexcept
    cdef bint equate(self, Term a, Term b) noexcept
    cdef bint _has_same_holes(self, Variable x, Variable y) noexcept
    cdef void define(self, Index index, Index at) noexcept
    cdef Term array(self, vector[Term]* members) noexcept
    cdef void rewrite(self, Index at, str name, Shape shape, Term* arguments, Index count) except *
    cdef void write_row(self, Index at, Shape shape) except *
    cdef void make_reified(self, Index at) except *
    cdef Index _code(self, str name) except -1
