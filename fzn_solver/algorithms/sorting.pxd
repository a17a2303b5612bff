from fzn_solver.native cimport Keyed, vector

cdef void sort_again(vector[Keyed]* items) noexcept
