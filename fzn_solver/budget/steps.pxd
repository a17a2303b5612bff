from fzn_solver.native cimport Value

cpdef int spend(Value steps) except -1
cpdef int announce(double size) except -1
