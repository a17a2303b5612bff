cimport cython

from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Bound, Var
from fzn_solver.native cimport Bits, Index, Value, vector

@cython.final
cdef class Experience:
    cdef vector[Value] best
    cdef vector[Value] failures
    cdef vector[double] impacts
    cdef Value conflicts
    cdef Bits state

    cdef void remember_solution(self, Domains d) noexcept
    cdef void count_failure(self, Domains d, vector[Bound]* involved) noexcept
    cdef bint knows(self, Var x) noexcept
    cdef Value best_value(self, Var x) noexcept
    cpdef Value failures_of(self, Var x) noexcept
    cdef Value impact_of(self, Var x) noexcept
    cpdef Value random_below(self, Value count) noexcept

cdef class Brancher:
    cdef Bound choose(self, Domains d) noexcept

cdef Bound towards(Domains d, Var x, Value value) noexcept
