cimport cython

from fzn_solver.native cimport Index, Value, vector
from fzn_solver.search.local.graph cimport InvariantGraph

@cython.final
cdef class Snapshot:
    cdef InvariantGraph graph
    cdef vector[Value] values
    cdef vector[char] is_stale
    cdef vector[Index] stale

    cdef void note_move(self) noexcept
    cpdef void save(self) noexcept
    cpdef void restore(self) noexcept
