cimport cython

from fzn_solver.lp.elimination cimport Elimination
from fzn_solver.lp.sparse cimport Lines, Sweep
from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Factor:
    cdef Elimination elimination
    cdef Lines transposed
    cdef Sweep forward
    cdef Sweep backward
    cdef Sweep etas
    cdef Index updates
    cdef Value eta_steps
    cdef Value steps

    cdef void adopt(self) noexcept
    cdef void _add_pass(self, Sweep sweep, Lines lines, bint is_upper, bint is_transposed) noexcept
    cdef void solve(self, double* x) noexcept
    cdef void solve_transposed(self, double* x) noexcept
    cdef void update(self, Index row, vector[double]* column) noexcept
    cdef bint is_worn(self) noexcept
