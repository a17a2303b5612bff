cimport cython

from fzn_solver.native cimport Index, Value, vector
from fzn_solver.search.scheduling.problem cimport Problem
from fzn_solver.search.scheduling.records cimport FlatMode, FlatUse, Stretch

@cython.final
cdef class Profiles:
    cdef Problem problem
    cdef vector[vector[Stretch]] lines
    cdef vector[vector[Stretch]] blank
    cdef Value steps

    cdef void clear(self) noexcept
    cdef Value fit(self, FlatMode* mode, Value start) noexcept
    cdef void book(self, FlatMode* mode, Value start) noexcept
    cdef void cancel(self, FlatMode* mode, Value start) noexcept
    cdef double setup_time(self) noexcept
    cdef Value take_effort(self) noexcept
    cdef Value _fit_machine(self, FlatUse* use, Value begin) noexcept
    cdef Value _fit_cumulative(self, FlatUse* use, Value begin) noexcept
    cdef Index _rank(self, Index resource, Value begin, Value end) noexcept
    cdef void _load(self, Index resource, Value begin, Value end, Value demand) noexcept
    cdef Index _split(self, vector[Stretch]* line, Index at, Value time) noexcept
