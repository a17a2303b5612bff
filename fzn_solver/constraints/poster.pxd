cimport cython

from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.engine cimport Engine
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.records cimport Lit, Var
from fzn_solver.model.terms cimport Strength
from fzn_solver.native cimport Value, vector

@cython.final
cdef class Shared:
    cdef dict constants
    cdef dict twins
    cdef list postponed
    cdef public dict claims
    cdef public object locate
    cdef readonly dict families
    cdef vector[Lit] lits

@cython.final
cdef class Poster:
    cdef readonly Engine engine
    cdef readonly Domains d
    cdef readonly Shared shared
    cdef readonly Lit guard
    cdef public Strength strength
    cdef object claim

    cdef Poster _guarded_by(self, Lit guard)
    cpdef Poster under(self, Lit condition)
    cpdef Poster unguarded(self)
    cdef void post_tuple(self, constraint, tuple arguments, bint holds) except *
    cpdef void add(self, Propagator propagator) except *
    cpdef void clause(self, list[Lit] lits) except *
    cpdef Var constant(self, Value value) except -1
    cpdef Var as_var(self, Lit lit) except -1
    cpdef Lit ge(self, Var x, value) except -1
    cpdef Lit le(self, Var x, value) except -1
    cpdef Lit eq(self, Var x, value) except -1
    cpdef bint encode(self, Var x, Value limit=*) except -1
