# What the filters share for pruning and its reasons. `reasons.pyi` mirrors this file for mypy.

from fzn_solver.engine.domains cimport Domains
from fzn_solver.engine.records cimport Reason, Var
from fzn_solver.native cimport Index, Value, wide

# A place, which may be NONE, and one of eight kinds in one payload or tag; ordered by place.
cdef inline Index packed(Index place, Index kind) noexcept:
    return 8 * place + kind

cdef inline Index place_of(Index code) noexcept:
    return code >> 3

cdef inline Index kind_of(Index code) noexcept:
    return code & 7

# Lazy reasons that keep more than a payload can hold, and how `explain` reads that back.
cdef inline Reason lazy_pair(Domains d, Value first, Value second) noexcept:
    cdef Index payload = d.note(first)
    d.note(second)
    return d.lazy(payload)

cdef inline Reason lazy_triple(Domains d, Value first, Value second, Value third) noexcept:
    cdef Reason why = lazy_pair(d, first, second)
    d.note(third)
    return why

cdef inline (Value, Value) noted_pair(Domains d, Index payload) noexcept:
    return d.noted(payload), d.noted(payload + 1)

cdef inline (Value, Value, Value) noted_triple(Domains d, Index payload) noexcept:
    return d.noted(payload), d.noted(payload + 1), d.noted(payload + 2)

# The premises so far rule out lo..hi, in which a bound of x lies: move that bound out.
cdef inline bint step_out(Domains d, Var x, Value lo, Value hi) noexcept:
    if d.lb(x) < lo:
        x, lo, hi = x ^ 1, -hi, -lo
    d.because_ge(x, lo)
    return d.set_lb(x, hi + 1, d.reason())

cdef enum:
    MOST_HOLES = 1000

# Cutting lo..hi out of the middle of a domain would make too many holes.
cdef inline bint is_too_wide(Domains d, Var x, Value lo, Value hi) noexcept:
    return wide(hi) - lo > MOST_HOLES and d.size(x) > MOST_HOLES

cdef inline bint remove_values(Domains d, Var x, Value lo, Value hi, Reason why) noexcept:
    cdef Value value = lo - 1
    while value < hi:
        value = d.next_value(x, value)
        if value > min(hi, d.ub(x)):
            break
        if not d.remove(x, value, why):
            return False
    return True
