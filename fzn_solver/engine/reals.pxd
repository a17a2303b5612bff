# Floats on the integer trail. `reals.pyi` mirrors this file for mypy.
#
# The values of a float variable are the ordinals of the finite doubles: they keep the order, and
# `x ^ 1` is -x. An ordinal stands for every real that rounds to its double, so a filter reads
# bounds that are one step wider (`lower`, `upper`), and the largest double reads as infinity.
# Zero alone stands for itself, so that signs survive.
#
# To prune, compute a bound rounded outward (floats/intervals.py has the operations), then:
#
#     if raises(d, z, bound):
#         d.because_lb(x)                      # premises are ordinary bounds
#         if not raise_to(d, z, bound, d.reason()):
#             return False
#
# An upper bound is the lower bound `-bound` of `z ^ 1`. Never use `following` or value literals.

from libc.string cimport memcpy

from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Reason, Var
from fzn_solver.native cimport Index, Value

cdef inline Value last_ordinal() noexcept nogil:
    return 0x7FEFFFFFFFFFFFFFLL

# Infinities saturate. The argument must not be NaN.
cdef inline Value ordinal(double value) noexcept nogil:
    cdef Value bits
    memcpy(&bits, &value, 8)
    cdef Value size = min(bits & <Value>0x7FFFFFFFFFFFFFFFLL, last_ordinal())
    return -size if bits < 0 else size

cdef inline double real(Value place) noexcept nogil:
    cdef double value
    cdef Value size = min(-place if place < 0 else place, last_ordinal() + 1)
    memcpy(&value, &size, 8)
    return -value if place < 0 else value

# No real that `place` stands for is less than this.
cdef inline double least_real(Value place) noexcept nogil:
    return real(place - 1) if place else 0.0

cdef inline double lower(Domains d, Var x) noexcept:
    return least_real(d.lb(x))

cdef inline double upper(Domains d, Var x) noexcept:
    return -least_real(d.lb(x ^ 1))

# Is x >= bound worth recording? A conflict, a first bound or a good part of the width always is.
# Small gains count only a few times on one level, so that propagation cannot creep. NaN is not.
cdef inline bint raises(Domains d, Var x, double bound) noexcept:
    if bound != bound or ordinal(bound) <= d.lb(x):
        return False
    if ordinal(bound) > d.ub(x) or d.lb(x) == -last_ordinal():
        return True
    if bound - real(d.lb(x)) > (upper(d, x) - real(d.lb(x))) / 8:
        return True
    cdef Index event = d.states[x].event
    cdef Index step
    for step in range(16):
        if event < 0 or d.events[event].level < d.level:
            return True
        event = d.events[event].previous
    return False

# False on a conflict.
cdef inline bint raise_to(Domains d, Var x, double bound, Reason why) noexcept:
    return d.set_lb(x, ordinal(bound), why)
