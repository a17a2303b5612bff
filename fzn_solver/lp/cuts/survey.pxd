cimport cython

from fzn_solver.lp.pool cimport Pool
from fzn_solver.lp.programme cimport Programme
from fzn_solver.lp.sparse cimport Lines
from fzn_solver.native cimport Index, Value, vector

@cython.final
cdef class Survey:
    cdef Programme lp
    cdef Pool pool
    cdef Lines uses
    cdef vector[double] slacks
    cdef vector[char] is_variable_bound
    cdef vector[Index] bound_rows
    cdef vector[double] distances
    cdef vector[Index] fractional
    cdef Value solves
    cdef Value allowance
    cdef Value deadline
    cdef public object witness

    cdef bint start_turn(self) noexcept
    cdef bint has_time(self) noexcept
    cdef void _list_uses(self) noexcept
    cdef void _read_point(self) noexcept
    cdef void _note_variable_bound(self, Index number) noexcept
    cdef bint is_usable(self, Index number) noexcept
    cdef bint is_tight(self, Index number) noexcept
    cdef double coefficient(self, Index number, Index column) noexcept
