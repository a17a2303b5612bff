from fzn_solver.native cimport Value

cdef bint last_answer

cdef void owe(Value steps) noexcept
cdef bint is_refused(double size) noexcept
cpdef bint is_stopped(Value steps) noexcept
cpdef int spend(Value steps) except -1
cpdef int announce(double size) except -1

# For each turn of a filter's outer loop, with the steps of one turn. Small filters never ask.
cdef inline bint gives_up(Value steps) noexcept:
    return steps > 200 and is_stopped(steps)
