from fzn_solver.engine.domains cimport Domains

cdef bint break_cycle(Domains d) noexcept
