cimport cython

from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.log cimport Log
from fzn_solver.engine.records cimport ACTIVITY, Lit, Owner, Watch
from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Clauses:
    cdef Domains d
    cdef Log log
    cdef vector[Lit] arena
    cdef vector[vector[Watch]] watches
    cdef readonly Value visits
    cdef readonly Value model_clauses

    cdef inline float* activity(self, Index clause) noexcept:
        return <float*>&self.arena[clause + ACTIVITY]

    cdef bint simplify(self, vector[Lit]* lits) noexcept
    cdef bint add(self, vector[Lit]* lits) noexcept
    cdef Index attach(self, vector[Lit]* lits, Index lbd, Owner owner) noexcept
    cdef bint propagate(self) noexcept
