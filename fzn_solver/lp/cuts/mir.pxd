from fzn_solver.lp.cuts.knapsack cimport Knapsack

cdef bint offer_best_rounding(Knapsack knapsack) noexcept
cdef bint offer_rounding(Knapsack knapsack, double size) noexcept
