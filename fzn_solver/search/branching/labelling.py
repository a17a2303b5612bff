"""`int_search`: a variable choice followed by a value choice."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import NONE, Bound, Var
from cython.cimports.fzn_solver.native import Index, Value, Wide, narrow, wide
from cython.cimports.fzn_solver.search.branching.brancher import Brancher, Experience, towards
from cython.cimports.fzn_solver.search.branching.selection import Selection

# Which value a choice singles out...
_MIN = cython.declare(Index, 0)
_MAX = cython.declare(Index, 1)
_MIDDLE = cython.declare(Index, 2)
_MEDIAN = cython.declare(Index, 3)
_RANDOM = cython.declare(Index, 4)
_HALF = cython.declare(Index, 5)
_INTERVAL = cython.declare(Index, 6)
# ...and what it then tries first.
_EQUAL = cython.declare(Index, 0)
_DIFFERENT = cython.declare(Index, 1)
_AT_MOST = cython.declare(Index, 2)
_ABOVE = cython.declare(Index, 3)
_EITHER_SIDE = cython.declare(Index, 4)
# Excluding values one by one would never fix a wide variable, so that is first halved down to this.
_MOST_EXCLUDED = cython.declare(Value, 1024)

VALUE_CHOICES = {
    "indomain": (_MIN, _EQUAL),
    "indomain_min": (_MIN, _EQUAL),
    "indomain_max": (_MAX, _EQUAL),
    "indomain_middle": (_MIDDLE, _EQUAL),
    "indomain_median": (_MEDIAN, _EQUAL),
    "indomain_random": (_RANDOM, _EQUAL),
    "indomain_split": (_HALF, _AT_MOST),
    "indomain_reverse_split": (_HALF, _ABOVE),
    "indomain_split_random": (_HALF, _EITHER_SIDE),
    "indomain_interval": (_INTERVAL, _AT_MOST),
    "outdomain_min": (_MIN, _DIFFERENT),
    "outdomain_max": (_MAX, _DIFFERENT),
    "outdomain_median": (_MEDIAN, _DIFFERENT),
    "outdomain_random": (_RANDOM, _DIFFERENT),
}


@cython.final
@cython.cclass
class Labelling(Brancher):
    selection: Selection
    experience: Experience
    pivot: Index
    relation: Index

    def __init__(self, xs: list[Var], criterion: str, choice: str, experience: Experience) -> None:
        self.selection = Selection(xs, criterion, experience)
        self.experience = experience
        self.pivot, self.relation = VALUE_CHOICES[choice]

    @cython.cfunc
    def choose(self, d: Domains) -> Bound:
        x = self.selection.select(d)
        if x == NONE:
            return Bound(NONE, 0)
        pivot, relation = self.pivot, self.relation
        if relation == _DIFFERENT and d.size(x) > _MOST_EXCLUDED:
            relation = _ABOVE if pivot == _MIN else _EITHER_SIDE if pivot == _RANDOM else _AT_MOST
            pivot = _HALF
        value = self._value(d, x, pivot)
        if relation == _EITHER_SIDE:
            relation = _AT_MOST + self.experience.random_below(2)
        if relation == _AT_MOST:
            return Bound(x ^ 1, -value)
        if relation == _ABOVE:
            return Bound(x, value + 1)
        if d.lb(x) < value < d.ub(x):
            d.eq_lit(x, value)
        equal = towards(d, x, value)
        return equal if relation == _EQUAL else Bound(equal.var ^ 1, 1 - equal.value)

    @cython.cfunc
    def _value(self, d: Domains, x: Var, pivot: Index) -> Value:
        if pivot == _MIN:
            return d.lb(x)
        if pivot == _MAX:
            return d.ub(x)
        if pivot == _MEDIAN:
            return d.nth_value(x, (d.size(x) - 1) // 2)
        if pivot == _RANDOM:
            return d.nth_value(x, self.experience.random_below(d.size(x)))
        twice_mean: Wide = wide(d.lb(x)) + d.ub(x)
        half = narrow(twice_mean >> 1)
        if pivot == _MIDDLE:
            above = d.next_value(x, half)
            below = -d.next_value(x ^ 1, -half - 1)
            return below if wide(above) + below >= twice_mean else above
        if pivot == _INTERVAL:
            end = _end_of_first_interval(d, x)
            return end if end < d.ub(x) else half
        return half


@cython.cfunc
def _end_of_first_interval(d: Domains, x: Var) -> Value:
    """The values before the first hole are those whose rank is their distance from the first."""
    lo: Value = 0
    hi = d.size(x) - 1
    while lo < hi:
        middle = hi - (hi - lo) // 2
        if d.nth_value(x, middle) == d.lb(x) + middle:
            lo = middle
        else:
            hi = middle - 1
    return d.lb(x) + lo
