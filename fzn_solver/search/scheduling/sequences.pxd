cimport cython

from fzn_solver.native cimport Index, Value, vector
from fzn_solver.search.scheduling.plan cimport Plan

cdef class Sequences(Plan):
    cdef vector[Index] firsts
    cdef vector[Index] previous
    cdef vector[Index] next
    cdef vector[Value] tails
    cdef vector[Index] holders
    cdef vector[double] pressures
    cdef vector[Value] kept_start
    cdef vector[Index] loosened
    cdef vector[char] is_stale
    cdef Index stale_count
    cdef vector[Index] moved
    cdef bint is_changed

    @cython.final
    cdef inline Index position_of(self, Index use) noexcept:
        return self.position[self.problem.uses[use].task]

    @cython.final
    cdef Value gap(self, Index before, Index after) noexcept
    @cython.final
    cdef Value added_setup(self, Index before, Index use, Index after) noexcept
    @cython.final
    cdef Value machine_time(self, Index use) noexcept
    @cython.final
    cdef Value latest_start(self, Index task) noexcept
    @cython.final
    cdef Value due_time(self, Index task) noexcept
    @cython.final
    cdef void lift(self, Index task) noexcept
    @cython.final
    cdef void drop(self, Index task) noexcept
    @cython.final
    cdef bint settle(self, double limit) noexcept
    @cython.final
    cdef void _link(self, Index task) noexcept
    @cython.final
    cdef void _unlink(self, Index task) noexcept
    @cython.final
    cdef void _spoil(self, Index task) noexcept
    @cython.final
    cdef void _spoil_followers(self, Index task, Value start) noexcept
    @cython.final
    cdef bint _update_heads(self, Value longest, double room) noexcept
    @cython.final
    cdef void _update_pressures(self) noexcept
    @cython.final
    cdef Value _bear(self, Index task, Index follower, Value lag) noexcept
    @cython.final
    cdef void _update_tails(self) noexcept
    @cython.final
    cdef void _undo(self) noexcept
