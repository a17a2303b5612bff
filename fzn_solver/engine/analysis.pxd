cimport cython

from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.engine cimport Engine
from fzn_solver.engine.learnts cimport Learnts
from fzn_solver.engine.records cimport Bound, Lit, Var
from fzn_solver.native cimport Index, Keyed, Value, vector

@cython.final
cdef class Analyser:
    cdef Engine engine
    cdef readonly Learnts learnts
    cdef vector[Keyed] needs
    cdef vector[Bound] involved
    cdef vector[Var] nogood
    cdef vector[Lit] clause
    cdef vector[Index] visited
    cdef vector[Value] proved
    cdef vector[Index] earliest
    cdef vector[Keyed] ranking
    cdef vector[Keyed] block
    cdef Index level
    cdef Index pending
    cdef Index allowance
    cdef Var uip
    cdef Index floor
    cdef Bound confinement
    cdef public Index export_size
    cdef vector[Bound] exports
    cdef readonly Value learnt_clauses
    cdef readonly Value learnt_literals
    cdef readonly Value learnt_levels
    cdef Index lbd

    cdef bint learn(self) noexcept
    cdef Index _conflict_level(self, Domains d) noexcept
    cdef void _take_premises(self, Domains d) noexcept
    cdef void _resolve(self, Domains d) noexcept
    cdef void _gather(self, Domains d) noexcept
    cdef void _minimise(self, Domains d) noexcept
    cdef bint _is_implied(self, Domains d, Index event, Value bound, Index depth) noexcept
    cdef bint _is_covered(
        self, Domains d, Var x, Value bound, Index event, Index depth
    ) noexcept
    cdef void _shrink(self, Domains d) noexcept
    cdef bint _resolve_block(self, Domains d, Index level) noexcept
    cdef bint _adopt(self, Domains d) noexcept
    cdef void _export(self, Domains d) noexcept
    cdef void _assert_nogood(self, Domains d) noexcept
