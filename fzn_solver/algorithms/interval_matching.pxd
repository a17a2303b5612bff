cimport cython

from fzn_solver.native cimport Index, vector

@cython.final
cdef class IntervalMatching:
    cdef vector[Index] los
    cdef vector[Index] his
    cdef vector[Index] capacities
    cdef vector[Index] mates
    cdef vector[Index] rooms
    cdef vector[Index] raised
    cdef Index first_unmatched
    cdef vector[Index] firsts
    cdef vector[Index] nexts
    cdef vector[Index] waiting
    cdef bint has_hall_interval
    cdef vector[Index] full
    cdef vector[Index] run_starts
    cdef vector[Index] skipped

    cdef void drop_settled(self) noexcept
    cdef void match(self) noexcept
    cdef void _start_runs(self) noexcept
    cdef void _place(self, Index item) noexcept
    cdef void _skip(self, Index start, Index end) noexcept
    cdef void _group(self, vector[Index]* cells) noexcept
    cdef void drop_stable(self) noexcept
    cdef void match_mirrored(self) noexcept
    cdef void _mirror(self) noexcept
