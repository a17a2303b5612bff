cimport cython

from fzn_solver.engine.records cimport Var
from fzn_solver.model.incidence cimport Incidence
from fzn_solver.native cimport Index, Value, vector
from fzn_solver.search.branching.brancher cimport Experience

@cython.final
cdef class Scope:
    cdef Incidence incidence
    cdef Experience experience
    cdef vector[Var] xs
    cdef vector[Index] origins
    cdef vector[Index] places
    cdef vector[char] is_free
    cdef Index missing
    cdef vector[Value] variable_stamps
    cdef vector[Value] constraint_stamps
    cdef vector[Index] frontier
    cdef Value stamp
    cdef readonly Value effort

    cdef void _begin(self, Index count) noexcept
    cdef void _free(self, Index place) noexcept
    cdef Index _any_kept(self) noexcept
    cdef void _reach(self, Index index) noexcept
    cdef void _spread(self, Index index, Index breadth) noexcept
