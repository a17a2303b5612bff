cimport cython

from fzn_solver.engine.records cimport Lit, Slot, Subscription, Var
from fzn_solver.engine.values cimport Values
from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Domains(Values):
    cdef vector[Slot] slots
    cdef Index running
    cdef Index subscriptions
    cdef bint retiring
    cdef Value surcharge

    cdef inline Slot* slot(self) noexcept:
        return &self.slots[self.running]

    cdef inline void retire(self) noexcept:
        self.retiring = True

    cdef inline void charge(self, Value work) noexcept:
        self.surcharge += work

    cdef void _subscribe(self, Var x, Subscription subscription) noexcept
    cdef void watch_lb(self, Var x, Index tag=*) noexcept
    cdef void watch_ub(self, Var x, Index tag=*) noexcept
    cdef void watch_bounds(self, Var x, Index tag=*) noexcept
    cdef void watch_fixed(self, Var x, Index tag=*) noexcept
    cdef void watch_domain(self, Var x, Index tag=*) noexcept
    cdef void watch_decisions(self, Var x, Index tag) noexcept
    cdef void watch_lit(self, Lit lit, Index tag=*) noexcept
    cdef void watch_weighted(self, Var x, Value weight) noexcept
    cdef Index degree(self, Var x) noexcept
