cimport cython

from fzn_solver.native cimport Index, Keyed, Value, vector
from fzn_solver.search.branching.brancher cimport Experience
from fzn_solver.search.scheduling.problem cimport Problem
from fzn_solver.search.scheduling.records cimport FlatArc, FlatMode, Totals

cdef class Plan:
    cdef readonly Problem problem
    cdef Experience random
    cdef vector[Index] order
    cdef vector[Index] position
    cdef vector[Index] mode
    cdef vector[Value] start
    cdef vector[Value] delays
    cdef vector[Value] spent
    cdef vector[double] loads
    cdef Totals totals
    cdef public double penalty
    cdef public double load_weight
    cdef double centre_weight
    cdef readonly Value effort
    cdef Totals kept_totals
    cdef vector[Index] kept_order
    cdef vector[Keyed] old_starts
    cdef vector[Keyed] old_modes
    cdef vector[Keyed] old_delays
    cdef Index first_touched
    cdef Index last_touched
    cdef vector[Value] marks
    cdef Value stamp
    cdef vector[Index] dragged
    cdef vector[Keyed] ranking

    @cython.final
    cdef inline FlatMode* mode_of(self, Index task) noexcept:
        return &self.problem.modes[self.mode[task]]

    @cython.final
    cdef inline Value lag(self, Index task, FlatArc* arc) noexcept:
        cdef Value own = <Value>arc.own_stride * self.mode[task]
        return self.problem.lags[arc.base + own + <Value>arc.other_stride * self.mode[arc.other]]

    @cython.final
    cdef inline Index draw(self, Index count) noexcept:
        return self.random.random_below(count)

    cdef bint attempt(self, double limit) noexcept
    cdef void rebuild(self) noexcept
    cdef void mark_neighbours(self, Index task, Index step) noexcept
    @cython.final
    cdef double violation(self) noexcept
    @cython.final
    cdef double energy(self) noexcept
    @cython.final
    cdef Value ready_time(self, Index task) noexcept
    @cython.final
    cdef void set_start(self, Index task, Value start) noexcept
    @cython.final
    cdef void set_mode(self, Index task, Index mode) noexcept
    @cython.final
    cdef Index other_mode(self, Index task) noexcept
    @cython.final
    cdef Index change_delay(self) noexcept
    @cython.final
    cdef void _count_time(self, Index task, double sign) noexcept
    @cython.final
    cdef void _count_mode(self, Index task, Index sign) noexcept
    @cython.final
    cdef void touch(self, Index first, Index last) noexcept
    @cython.final
    cdef void shift(self, Index task, Index target) noexcept
    @cython.final
    cdef void sort_by_ranking(self) noexcept
    cdef void sort_by_time(self) noexcept
    @cython.final
    cdef void rank(self, Index at, Value start) noexcept
    @cython.final
    cdef void restart(self) except *
    @cython.final
    cdef void commit(self) noexcept
    @cython.final
    cdef void roll_back(self) noexcept
