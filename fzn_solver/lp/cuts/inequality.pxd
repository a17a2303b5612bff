cimport cython

from fzn_solver.lp.cuts.survey cimport Survey
from fzn_solver.lp.pool cimport Pool
from fzn_solver.native cimport Index, Wide, vector

@cython.final
cdef class Inequality:
    cdef Survey survey
    cdef Pool pool
    cdef vector[Wide] weights
    cdef vector[Index] support
    cdef vector[char] is_listed
    cdef Wide limit
    cdef double size
    cdef list summands

    cdef inline void add(self, Index column, Wide weight) noexcept:
        if not self.is_listed[column]:
            self.is_listed[column] = True
            self.support.push_back(column)
        self.weights[column] += weight

    cdef void clear(self) noexcept
    cdef void copy(self, Inequality other) noexcept
    cdef bint is_sound(self) noexcept
    cdef double size_of(self, Index number) noexcept
    cdef void start_from(self, Index number, double sign) noexcept
    cdef double unit_for(self, double size) noexcept
    cdef void add_row(self, Index number, Wide times) noexcept
    cdef Wide cancelling(self, Index column, double coefficient) noexcept
    cdef Wide most(self, Index column, Wide weight) noexcept
    cdef void relax(self, Index column, Wide weight) noexcept
    cdef Wide overshoot(self) noexcept
    cdef void saturate(self) noexcept
    cdef double excess(self) noexcept
    cdef bint offer(self, Index most_terms) noexcept
    cdef double _drop_small_terms(self) noexcept
    cdef Wide _common_divisor(self, double largest) noexcept
    cdef double _push_integers(self, Wide divisor) noexcept
    cdef double _push_doubles(self, double divisor) noexcept
