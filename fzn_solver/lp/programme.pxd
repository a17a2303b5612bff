cimport cython

from fzn_solver.engine.domains cimport Domains
from fzn_solver.lp.pool cimport Pool
from fzn_solver.lp.records cimport Ending, Entry, Loaded, Row
from fzn_solver.lp.simplex cimport Simplex
from fzn_solver.native cimport Index, Keyed, Value, vector

@cython.final
cdef class Programme:
    cdef readonly Pool pool
    cdef readonly Simplex simplex
    cdef readonly Index goal
    cdef readonly double sense
    cdef readonly Ending ending
    cdef readonly bint has_point
    cdef readonly double bound
    cdef readonly Value solves
    cdef vector[Loaded] loaded
    cdef vector[Entry] multipliers
    cdef vector[Keyed] violated
    cdef vector[double] dense
    cdef vector[char] marks
    cdef Domains d
    cdef Value effort
    cdef bint is_outdated
    cdef bint has_freed

    cpdef Value work(self) noexcept
    cpdef void read_columns(self) noexcept
    cdef void read_column(self, Index at) noexcept
    cdef void _tell_column(self, Index at) noexcept
    cdef void read_conditions(self) noexcept
    cdef bint applies(self, Row* row) noexcept
    cdef double _cost_at(self, double value) noexcept
    cpdef Ending solve(self, Value work, double needed) noexcept
    cdef void _read_point(self) noexcept
    cdef double try_bounds(self, Index at, double lo, double hi, Index pivots, double needed) noexcept
    cdef bint find_multipliers(self) noexcept
    cdef void find_tableau_row(self, Index place) noexcept
    cdef void _unscale(self) noexcept
    cdef void _load(self, Index number) noexcept
    cdef void _write(self, Index place) noexcept
    cdef bint _tell_row(self, Index place) noexcept
    cpdef void shed_fixed(self) noexcept
    cdef bint _may_shed(self, Index at) noexcept
    cdef void _rewrite(self) noexcept
    cpdef Index load_violated(self) noexcept
    cdef bint _is_parallel(self, Row* row, Index first) noexcept
    cpdef void unload_slack(self, Index age) noexcept
