from fzn_solver.constraints.floats.libm cimport Interval
from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Var

cdef Interval nothing() noexcept
cdef Interval negated(Interval a) noexcept
cdef Interval hull(Interval a, Interval b) noexcept
cdef Interval positive_part(Interval a) noexcept
cdef Interval magnitude(Interval a) noexcept
cdef double loosened(double value) noexcept
cdef double least_product(double a, double b) noexcept
cdef double least_quotient(double a, double b) noexcept
cdef Interval product(Interval a, Interval b) noexcept
cdef Interval quotient(Interval a, Interval divisor) noexcept
cdef Interval reals_of(Domains d, Var x) noexcept
cdef bint confine(Domains d, Var x, Interval one, Interval other, Var a, Var b) noexcept
