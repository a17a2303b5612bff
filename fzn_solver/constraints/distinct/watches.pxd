from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Var
from fzn_solver.native cimport Index, Value

cdef void switch_bounds(Domains d, Var x, Index tag, bint on) noexcept
cdef void switch_domain(Domains d, Var x, Index tag, bint on) noexcept
cdef Index move_watch(Domains d, Index watch, Var x, Value value, Index tag) noexcept
