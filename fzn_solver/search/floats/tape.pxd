cimport cython

from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Tape:
    cdef vector[Index] starts
    cdef vector[Index] operands
    cdef vector[double] partials
    cdef vector[double] constants
    cdef vector[char] is_call
    cdef list functions
    cdef vector[double] values
    cdef vector[double] sizes
    cdef vector[double] units
    cdef vector[double] lo
    cdef vector[double] hi
    cdef vector[char] is_watched
    cdef vector[Index] inputs
    cdef vector[double] flow
    cdef public Value work

    cdef inline double excess(self, Index node) noexcept:
        cdef double value = self.values[node]
        return value - max(self.lo[node], min(value, self.hi[node]))

    cdef double _call(self, Index node, Index moved, double step) except? -1
    cdef int evaluate(self, bint is_snapping) except -1
    cdef int differentiate(self) except -1
    cdef void push_forward(self, double* step) noexcept
    cdef void clear_flow(self) noexcept
    cdef void pull_back(self, Index last, double* gradient) noexcept
    cdef bint watch_violated(self, double tolerance) noexcept
