cimport cython

from fzn_solver.lp.basis cimport Basis
from fzn_solver.lp.ratio_test cimport RatioTest
from fzn_solver.lp.records cimport Ending, Entry, Variable
from fzn_solver.native cimport Bits, Index, Value, vector

@cython.final
cdef class Simplex(Basis):
    cdef RatioTest ratio_test
    cdef vector[Entry] costs
    cdef vector[double] entering
    cdef vector[Variable] saved_variables
    cdef vector[Index] saved_heads
    cdef public double primal_tolerance
    cdef readonly Value iterations
    cdef bint is_perturbed
    cdef Index stalls
    cdef double travel
    cdef Bits state

    cpdef Value work(self) noexcept
    cdef void restore_costs(self) noexcept
    cdef double cost(self) noexcept
    cdef Ending solve(self, Value work, double cutoff) noexcept
    cdef double try_bounds(self, Index column, double lo, double hi, Index pivots, double cutoff) noexcept
    cdef void _refresh(self) noexcept
    cdef Ending _iterate(self, double cutoff) noexcept
    cdef Index _leaving_row(self) noexcept
    cdef void _flip(self) noexcept
    cdef void _pivot(self, Index row, Index variable, double sign) noexcept
    cdef void _perturb(self) noexcept
    cdef Ending _judge_optimum(self) noexcept
    cdef bint _widen(self) noexcept
