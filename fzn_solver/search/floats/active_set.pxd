cimport cython

from fzn_solver.lp.records cimport Entry
from fzn_solver.native cimport Index, vector
from fzn_solver.search.floats.tape cimport Tape

@cython.final
cdef class ActiveSet:
    cdef Tape tape
    cdef Index size
    cdef vector[double] step
    cdef vector[Entry] active
    cdef vector[double] multipliers
    cdef vector[char] is_settled
    cdef vector[double] basis
    cdef vector[double] triangle
    cdef vector[double] normal
    cdef vector[double] image
    cdef vector[double] direction
    cdef vector[double] shifts

    cdef bint solve(self, double* factor, double* gradient, double elasticity) noexcept
    cdef double _miss(self, Index node) noexcept
    cdef Index _most_violated(self) noexcept
    cdef bint _enforce(self, Index node) noexcept
    cdef double _project(self) noexcept
    cdef void _add(self, Entry constraint, double multiplier, double length) noexcept
    cdef void _drop(self, Index place) noexcept

cdef double dot(double* a, double* b, Index count) noexcept
cdef void add_multiple(double* target, double factor, double* source, Index count) noexcept
