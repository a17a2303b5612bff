cimport cython

from fzn_solver.engine.clauses cimport Clauses
from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.log cimport Log
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.reasons cimport Explainer
from fzn_solver.engine.records cimport Bound, Lit, Owner, Status, Subscription, Var
from fzn_solver.native cimport Index, Keyed, Value, vector

@cython.final
cdef class Engine:
    cdef readonly Domains d
    cdef readonly Clauses clauses
    cdef readonly Explainer explainer
    cdef readonly list propagators
    cdef vector[Owner] owners
    cdef readonly Log log
    cdef readonly bint failed
    cdef readonly bint is_halted
    cdef readonly Value propagations
    cdef Value effort
    cdef public Index precloser
    cdef public Index closer
    cdef Index head
    cdef Index muted
    cdef Index muted_until
    cdef vector[Index] queues[4]
    cdef Index fronts[4]
    cdef vector[Keyed] retired

    cpdef Value work(self) noexcept
    cdef void add(self, Propagator propagator, Lit guard) except *
    cdef void add_clause(self, vector[Lit]* lits) noexcept
    cdef void follow_up(self, bint consistent) noexcept
    cdef bint impose(self, Var x, Value bound, Owner justification) noexcept
    cpdef void require(self, Var x, Value bound, Owner justification) noexcept
    cdef bint consult(self, Bound choice) noexcept
    cpdef void decide(self, Var x, Value bound) noexcept
    cpdef void backtrack(self, Index level) noexcept
    cpdef Status propagate(self, Value work_limit) noexcept
    cdef bint propagate_cheaply(self, Index dearest, Index most_runs) noexcept
    cdef void _commit_root(self) noexcept
    cdef bint _settle(self, Domains d) noexcept
    cdef bint _announce(self, Domains d, Index event) noexcept
    cdef void _wake(
        self, Domains d, vector[Subscription]* subscriptions, Index event, Value rise
    ) noexcept
    cdef void _enqueue(self, Index index) noexcept
    cdef Index _dequeue(self) noexcept
    cdef void _clear_queues(self) noexcept
    cdef bint _run(self, Domains d, Index index) noexcept
