from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.engine cimport Engine
from fzn_solver.engine.propagator cimport Propagator
from fzn_solver.engine.records cimport Var
from fzn_solver.lp.exact_sum cimport ExactSum
from fzn_solver.lp.programme cimport Programme
from fzn_solver.lp.reasons cimport Reasons
from fzn_solver.lp.rounded_sum cimport RoundedSum
from fzn_solver.lp.separation cimport Separators
from fzn_solver.native cimport Index, Value, vector

cdef class LpPropagator(Propagator):
    cdef Engine engine
    cdef readonly Programme lp
    cdef readonly Separators separators
    cdef Reasons reasons
    cdef ExactSum exact
    cdef RoundedSum rounded
    cdef list certificates
    cdef vector[Index] column_of
    cdef Var objective
    cdef public double least_rest
    cdef public double most_rest
    cdef public double rest
    cdef public Value allowance
    cdef public Index rounds
    cdef Value due
    cdef Value charged
    cdef Value looks
    cdef Value last_look
    cdef Index seen
    cdef Value target
    cdef readonly Value runs
    cdef readonly Value contributions
    cdef bint has_explained
    cdef public Index floor
    cdef public bint is_current

    cdef bint propagate(self, Domains d) noexcept
    cdef void _read_bounds(self, Domains d) noexcept
    cdef double needed(self, Domains d) noexcept
    cdef void _solve(self, Domains d) noexcept
    cdef bint _infer(self, Domains d) noexcept
    cdef void _certify(self, bint is_exact) noexcept
    cpdef Value charge(self) noexcept
    cdef void explain(self, Domains d, Index payload, Var x, Value bound) noexcept
