cimport cython

from fzn_solver.engine.domains cimport Domains
from fzn_solver.native cimport Index, Value

@cython.final
cdef class Pace:
    cdef Value longest
    cdef Value rest  # in turns, times _STEPS
    cdef Value turns_left
    cdef Index events  # on the trail when the present run began

    cpdef bint is_due(self) noexcept
    cpdef void record(self, bint has_paid) noexcept
    cdef bint admits(self, Domains d) noexcept
    cdef bint judge(self, Domains d, bint is_consistent) noexcept
