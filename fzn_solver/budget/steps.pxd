from fzn_solver.native cimport Value

cpdef bint is_stopped(Value steps) noexcept
cpdef int spend(Value steps) except -1
cpdef int announce(double size) except -1
