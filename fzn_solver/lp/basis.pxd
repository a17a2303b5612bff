cimport cython

from fzn_solver.lp.factor cimport Factor
from fzn_solver.lp.records cimport Variable
from fzn_solver.lp.sparse cimport Accumulator, Lines
from fzn_solver.native cimport Index, Value, vector

cdef class Basis:
    cdef readonly Index column_count
    cdef Lines rows
    cdef Lines columns
    cdef vector[Variable] variables
    cdef vector[Index] heads
    cdef Factor factor
    cdef Accumulator priced
    cdef vector[double] scratch
    cdef vector[double] multipliers
    cdef bint is_factored
    cdef bint has_duals
    cdef double reach
    cdef public double dual_tolerance
    cdef Value steps

    @cython.final
    cdef inline double near_lo(self, Variable* x) noexcept:
        return max(x.lo, min(x.hi, 0.0) - self.reach)

    @cython.final
    cdef inline double near_hi(self, Variable* x) noexcept:
        return min(x.hi, max(x.lo, 0.0) + self.reach)

    @cython.final
    cdef void close_row(self) noexcept
    @cython.final
    cdef void set_range(self, Index row, double lo, double hi) noexcept
    @cython.final
    cdef void keep_rows(self, vector[char]* is_kept) noexcept
    @cython.final
    cdef void exchange(self, Index row, Index variable) noexcept
    @cython.final
    cdef void add_column_to(self, Index variable, double times, double* x) noexcept
    @cython.final
    cdef void refactor(self) noexcept
    @cython.final
    cdef bint _mend(self) noexcept
    @cython.final
    cdef void invert_row(self, Index row) noexcept
    @cython.final
    cdef void price(self) noexcept
    @cython.final
    cdef void find_multipliers(self) noexcept
    @cython.final
    cdef void find_duals(self) noexcept
    @cython.final
    cdef void find_values(self) noexcept
    @cython.final
    cdef void _place(self, Variable* x) noexcept
