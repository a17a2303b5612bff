cimport cython

from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Var
from fzn_solver.native cimport Index, Value, vector
from fzn_solver.search.branching.brancher cimport Experience
from fzn_solver.search.codes cimport Criterion

@cython.final
cdef class Selection:
    cdef vector[Var] xs
    cdef Criterion criterion
    cdef Experience experience
    cdef Value fixed
    cdef vector[Value] keys
    cdef vector[Value] winners
    cdef vector[Index] places
    cdef Index lowest
    cdef Value events_read
    cdef Value conflicts_seen

    cdef Var select(self, Domains d) noexcept
    cdef Value rank(self, Domains d, Var x) noexcept
    cdef Value _key(self, Domains d, Var x) noexcept
    cdef Var _scan(self, Domains d) noexcept
    cdef Var _consult_tournament(self, Domains d) noexcept
    cdef void _notice(self, Domains d, Var x) noexcept
    cdef void _update(self, Domains d, Index place) noexcept
    cdef Value _play(self, Index node) noexcept
