cimport cython

from fzn_solver.lp.cuts.inequality cimport Inequality
from fzn_solver.lp.cuts.records cimport Item, Origin
from fzn_solver.lp.cuts.survey cimport Survey
from fzn_solver.lp.pool cimport Pool
from fzn_solver.lp.records cimport Entry
from fzn_solver.native cimport Index, Wide, vector

@cython.final
cdef class Knapsack:
    cdef Survey survey
    cdef Pool pool
    cdef Inequality total
    cdef Inequality cut
    cdef vector[Item] items
    cdef vector[Item] loose_rows
    cdef Wide capacity
    cdef Wide held
    cdef double unit
    cdef double overflow
    cdef double overflow_norm
    cdef Index most_terms

    cdef bint fill(self, vector[Entry]* multipliers, double sign, bint substitutes) noexcept
    cdef void _take_row(self, Index number, Wide times) noexcept
    cdef void _substitute(self, Index column) noexcept
    cdef void _take_float(self, Index column) noexcept
    cdef void _take_integer(self, Index column) noexcept
    cdef void _put(self, Origin origin, Index index, Wide weight, double value, double most) noexcept
    cdef void complement(self, Item* item) noexcept
    cdef bint offer(self, Wide limit, Wide divisor) noexcept
