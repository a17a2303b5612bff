# `records.pyi` mirrors this file for mypy.

from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Lit, Var
from fzn_solver.native cimport Value

# A way for two boxes to be apart, or its opposite: first + second + third <= limit.
cdef struct Triple:
    Var first
    Var second
    Var third
    Value limit

cdef struct Rule:  # condition -> triple
    Lit condition
    Triple triple

cdef inline Triple precedes(Var origin, Var size, Var next_origin) noexcept:
    return Triple(origin, size, next_origin ^ 1, 0)

cdef inline Triple opposite(Triple t) noexcept:
    return Triple(t.first ^ 1, t.second ^ 1, t.third ^ 1, -1 - t.limit)

cdef inline Triple rotated(Triple t) noexcept:
    return Triple(t.second, t.third, t.first, t.limit)

cdef inline Value slack(Domains d, Triple t) noexcept:
    return t.limit - d.lb(t.first) - d.lb(t.second) - d.lb(t.third)

cdef inline bint cuts_third(Domains d, Triple t) noexcept:
    return d.lb(t.first) + d.lb(t.second) + d.ub(t.third) > t.limit
