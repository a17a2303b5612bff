cimport cython

from fzn_solver.engine.clauses cimport Clauses
from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Reason, Var
from fzn_solver.native cimport Index, Value

@cython.final
cdef class Explainer:
    cdef Domains d
    cdef Clauses clauses

    cdef void explain_event(self, Index event, Value bound) noexcept
    cdef void explain_conflict(self) noexcept
    cdef void explain(self, Reason why, Var x, Value bound) noexcept
    cdef void _ask_propagator(self, Reason why, Var x, Value bound) noexcept
    cdef Value _weakest(self, Var x, Value bound) noexcept
