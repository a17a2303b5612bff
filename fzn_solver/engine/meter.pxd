cimport cython

from fzn_solver.engine.clauses cimport Clauses
from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.ledger cimport Ledger
from fzn_solver.engine.log cimport Listener, Log
from fzn_solver.engine.records cimport Owner, Var, Watch
from fzn_solver.native cimport Bits, Index, Value, vector

@cython.final
cdef class Meter(Listener):
    cdef Ledger ledger
    cdef Domains d
    cdef void* clauses
    cdef vector[Owner]* owners
    cdef vector[Index] accounts
    cdef vector[Index] homes
    cdef vector[Value] grown
    cdef vector[Index] payers
    cdef vector[double] weights
    cdef Index payer
    cdef Index poster
    cdef Index first_event
    cdef Index last_run
    cdef bint has_run_failed
    cdef Index loaded_arena
    cdef Value resident
    cdef bint is_weighing
    cdef Bits random
    cdef public object read_resident

    cdef void leave(self) noexcept
    cdef void post(self, Owner owner, bint is_weighed) except *
    cdef void begin_settling(self, Index first_event) noexcept
    cdef void begin_run(self, Index propagator, bint is_relaxation) noexcept
    cdef void end_run(self, Index first_event, bint consistent) noexcept
    cdef void end_settling(self, bint is_conflict) noexcept
    cdef void begin_undoing(self, Index level) noexcept
    cdef Index account_of(self, Owner owner) noexcept
    cdef Index home_of(self, Var x) noexcept
    cdef Index watcher_of(self, Watch watch) noexcept
    cdef void _turn_to(self, Index payer) noexcept
    cdef Index _culprit(self) noexcept
    cdef void _charge(self) noexcept
    cdef void _weigh_event(self, Index event) noexcept
    cdef void _weigh(self, Index payer, double weight) noexcept
    cdef Index _draw(self, Index count) noexcept

cdef inline bint is_metered(Log log) noexcept:
    return log.is_heard and type(log.listeners[0]) is Meter

cdef inline Meter meter_of(Log log):  # if it is metered
    return <Meter>log.listeners[0]
