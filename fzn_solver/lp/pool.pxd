cimport cython

from fzn_solver.engine.records cimport Bound, Var
from fzn_solver.lp.records cimport Column, Entry, Row
from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Pool:
    cdef vector[Column] columns
    cdef vector[Row] rows
    cdef vector[Entry] entries
    cdef vector[Bound] conditions
    cdef readonly Index model_rows
    cdef readonly Value cuts

    cdef inline void push(self, Index column, double value) noexcept:
        cdef Entry* entry = &self.entries.emplace_back()
        entry.value = value
        entry.index = column

    cdef void require(self, Var x, Value bound) noexcept
    cdef bint offer(self, double limit) noexcept
    cdef Row* _close(self, double limit) noexcept
    cdef void _reopen(self) noexcept
    cdef double excess(self, Row* row) noexcept
    cdef void forget_old_cuts(self) noexcept
