cimport cython

from fzn_solver.engine.analysis cimport Analyser
from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.engine cimport Engine
from fzn_solver.engine.learnts cimport Learnts
from fzn_solver.engine.records cimport Bound, Var
from fzn_solver.native cimport Index, Value, vector
from fzn_solver.search.branching.vsids cimport VSIDS
from fzn_solver.search.branching.brancher cimport Brancher, Experience

@cython.final
cdef class Search:
    cdef readonly Engine engine
    cdef readonly Learnts learnts
    cdef readonly Analyser analyser
    cdef readonly Experience experience
    cdef public VSIDS vsids
    cdef readonly Brancher brancher
    cdef list former_branchers
    cdef vector[Bound] assumptions
    cdef Var epoch
    cdef bint is_focused
    cdef Value focused_conflicts
    cdef Value last_restart
    cdef double latest_lbd
    cdef double usual_lbd
    cdef vector[Bound] choices
    cdef readonly Value nodes
    cdef readonly Value conflicts
    cdef readonly Value backjumps
    cdef readonly Index peak_depth

    cpdef Index run(self, Value work_limit, Value conflict_limit) noexcept
    cdef bint _restarts(self, Domains d) noexcept
    cdef bint _recover(self, Domains d) noexcept
