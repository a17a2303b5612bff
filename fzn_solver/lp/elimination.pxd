cimport cython

from fzn_solver.lp.records cimport Entry
from fzn_solver.lp.sparse cimport Lines
from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Elimination:
    cdef Lines columns
    cdef Lines rows
    cdef Lines lower
    cdef Lines upper
    cdef vector[Entry] pivots
    cdef vector[Index] row_of
    cdef vector[Index] row_counts
    cdef vector[Index] column_counts
    cdef vector[Index] pending
    cdef vector[vector[Entry]] open_columns
    cdef vector[vector[Index]] open_rows
    cdef vector[vector[Index]] buckets
    cdef vector[double] multipliers
    cdef vector[Index] stamps
    cdef Index stamp
    cdef Index least_count
    cdef Value steps

    cdef void run(self) noexcept
    cdef void _close(self, Index row, Index column, double pivot) noexcept
    cdef void _take_column_singletons(self) noexcept
    cdef void _take_row_singletons(self) noexcept
    cdef void _open_nucleus(self) noexcept
    cdef void _file(self, Index column) noexcept
    cdef bint _pivot_in_nucleus(self) noexcept
    cdef Index _best_in(self, Index column) noexcept
    cdef void _eliminate(self, Index column, Index place) noexcept
    cdef void _update(self, Index column, Index row, Index first) noexcept
