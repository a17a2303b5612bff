cimport cython

from fzn_solver.native cimport Index, Keyed, Value, vector
from fzn_solver.search.scheduling.records cimport (
    FlatArc, FlatMode, FlatPiece, FlatResource, FlatUse, Stretch,
)

@cython.final
cdef class Problem:
    cdef Index count
    cdef vector[Index] first_mode
    cdef vector[FlatMode] modes
    cdef vector[FlatUse] uses
    cdef vector[FlatResource] resources
    cdef vector[vector[Stretch]] reserved
    cdef vector[Value] setups
    cdef vector[Stretch] pauses
    cdef vector[vector[FlatArc]] predecessors
    cdef vector[vector[FlatArc]] successors
    cdef vector[vector[FlatArc]] back_arcs
    cdef vector[Value] lags
    cdef vector[vector[FlatPiece]] pieces
    cdef vector[Keyed] spendings
    cdef vector[Value] budgets
    cdef vector[double] budget_weights
    cdef vector[vector[Index]] spenders
    cdef vector[double] masses
    cdef vector[Index] flexible
    cdef vector[Index] costly
    cdef vector[Keyed] ideals
    cdef vector[vector[Index]] jobs
    cdef readonly bint has_setups
    cdef readonly bint has_back_arcs
    cdef readonly bint is_convex_sum
    cdef readonly Index makespan
    cdef readonly double mean_length
    cdef readonly double mean_slope
    cdef readonly double mean_saving

    cdef inline Value setup(self, Index resource, Value before, Value after) noexcept:
        cdef FlatResource* machine = &self.resources[resource]
        if not machine.longest_setup:
            return 0
        return self.setups[machine.first_setup + before * machine.slots + after]

    cdef inline Index mode_count(self, Index task) noexcept:
        return self.first_mode[task + 1] - self.first_mode[task]

    cdef Value after_pauses(self, FlatMode* mode, Value start) noexcept
    cdef Value _skip(self, Index first, Index end, Value time) noexcept
    cdef double cost_at(self, Index task, Value end) noexcept
    cdef double slope_at(self, Index task, Value end) noexcept
    cdef void _view(self, object arc, bint is_from_before, vector[FlatArc]* arcs) except *
