cimport cython

from fzn_solver.engine.clauses cimport Clauses
from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Lit, Owner, Reason
from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Learnts:
    cdef Domains d
    cdef Clauses clauses
    cdef vector[Index] places
    cdef float increment
    cdef public Value capacity
    cdef public Value byte_budget
    cdef Value bytes
    cdef Value added
    cdef readonly Value reductions

    cdef Reason add(self, vector[Lit]* lits, Index lbd, Owner justification) noexcept
    cdef void bump(self, Reason why) noexcept
    cdef bint is_full(self) noexcept
    cdef void reduce(self) noexcept
    cdef void _condemn(self) noexcept
    cdef void _compact(self) noexcept
    cdef bint _is_fact(self, Lit lit) noexcept
    cdef void _update_watches(self) noexcept
    cdef void _recycle_atoms(self) noexcept
