"""m = max(xs), bounds consistent. A minimum is the maximum of the negated variables.

A run reads only the variables that rose and three watched ones, unless the maximum's upper
bound fell or a watch has to move.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import (
    CHEAP,
    FALSE,
    LINEAR,
    NONE,
    TRUE,
    Link,
    Lit,
    Priority,
    Var,
)
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.constraints.builtins.comparison import INT_EQ
from fzn_solver.constraints.builtins.functional import (
    ENDLESS,
    Interval,
    ends,
    function,
    rearranged,
)
from fzn_solver.constraints.definition import VAR, VARS, Constraint, Linear, Span
from fzn_solver.lp.relaxer import Relaxer
from fzn_solver.model import structure
from fzn_solver.model.structure import Operand, negative


def maximum_of(values: list[int]) -> int | None:
    return max(values, default=None)


def minimum_of(values: list[int]) -> int | None:
    return min(values, default=None)


def maximum_image(spans: list[Span]) -> Interval:
    los, his = zip(*map(ends, spans or [Span(0, 0)]), strict=True)
    return max(los), max(his)


def minimum_image(spans: list[Span]) -> Interval:
    los, his = zip(*map(ends, spans or [Span(0, 0)]), strict=True)
    return min(los), min(his)


def bounds_below(m: Span, spans: list[Span]) -> None:
    for span in spans:
        span.supply(-ENDLESS, ends(m)[1])


def bounds_above(m: Span, spans: list[Span]) -> None:
    for span in spans:
        span.supply(ends(m)[0], ENDLESS)


def is_not_empty(p: Poster, xs: list[Var]) -> Lit:
    return TRUE if xs else FALSE


def _pieces(sign: int, m: object, xs: list[object]) -> list[list[Linear]]:
    reached = [Linear([sign, -sign], [m, x], "<=", 0) for x in xs]
    return [reached, *[[Linear([sign, -sign], [x, m], "<=", 0)] for x in xs]]


def relax_maximum(rows: Relaxer, m: Operand, xs: list[Operand]) -> None:
    for x in xs:
        rows.at_most([(1, x), (-1, m)], 0)
    if lows := [rows.range(x)[0] for x in xs]:
        rows.at_most([(1, m), *[(-1, x) for x in xs]], max(lows) - sum(lows))


def _mirrored(m: Operand, xs: list[Operand]) -> tuple[Operand, list[Operand]]:
    return negative(m), [negative(x) for x in xs]


def post_maximum(p: Poster, m: Var, xs: list[Var]) -> None:
    if not xs:
        p.fail()
        return
    highest: Var = max(xs, key=p.lb)
    lo = p.lb(highest)
    rivals = [x for x in dict.fromkeys(xs) if x == highest or p.ub(x) > lo]
    hi = max(map(p.ub, rivals))
    p.bound(m, lo, hi)
    if len(rivals) == 1:
        p.post(INT_EQ, m, highest)
    elif hi == lo + 1:
        reached = [p.ge(x, hi) for x in rivals]
        p.clause([p.le(m, lo), *reached])
        for lit in reached:
            p.clause([lit ^ 1, p.ge(m, hi)])
    else:
        p.add(Maximum(m, rivals))


def post_minimum(p: Poster, m: Var, xs: list[Var]) -> None:
    post_maximum(p, m ^ 1, [x ^ 1 for x in xs])


@cython.final
@cython.cclass
class Maximum(Propagator):
    """Tags and payloads are places in `xs`; the place after the last stands for `m`."""

    m: Var
    xs: vector[Var]
    tallest: Index  # reaches the upper bound of m
    support: Index  # these two reach its lower bound
    spare: Index

    def __init__(self, m: Var, xs: list[Var]) -> None:
        self.m = m
        for x in xs:
            self.xs.push_back(x)
        self.tallest = self.support = 0
        self.spare = 1

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for at in range(self.xs.size()):
            d.watch_lb(self.xs[at], at)
            d.watch_ub(self.xs[at])
        d.watch_lb(self.m)
        d.watch_ub(self.m, self.xs.size())
        return CHEAP if self.xs.size() <= 3 else LINEAR

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        count: Index = self.xs.size()
        fell: cython.bint = self.fresh
        for at in self.changed:
            if at == count:
                fell = True
            elif not _at_least(d, self.m, self.xs[at]):
                return False
        if fell:
            for x in self.xs:
                if not (_at_least(d, self.m, x) and _at_least(d, x ^ 1, self.m ^ 1)):
                    return False
        return self._lower_ceiling(d) and self._raise_only_support(d)

    @cython.cfunc
    def _lower_ceiling(self, d: Domains) -> cython.bint:
        ceiling = d.ub(self.xs[self.tallest])
        for at in range(self.xs.size()):
            if ceiling >= d.ub(self.m):
                return True
            if d.ub(self.xs[at]) > ceiling:
                ceiling = d.ub(self.xs[at])
                self.tallest = at
        return d.set_ub(self.m, ceiling, d.lazy(self.xs.size()))

    @cython.cfunc
    def _raise_only_support(self, d: Domains) -> cython.bint:
        floor = d.lb(self.m)
        if d.ub(self.xs[self.support]) < floor:
            if self.spare == self.tallest:
                self.spare = self.support
            self.support = self.tallest
        if d.lb(self.xs[self.support]) >= floor or d.ub(self.xs[self.spare]) >= floor:
            return True
        for at in range(self.xs.size()):
            if at != self.support and d.ub(self.xs[at]) >= floor:
                self.spare = at
                return True
        return d.set_lb(self.xs[self.support], floor, d.lazy(self.support))

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        if payload == self.xs.size():
            for other in self.xs:
                d.because_le(other, -bound)
            return
        for at in range(self.xs.size()):
            if at != payload:
                bound = max(bound, d.past_ub(self.xs[at]) + 1)
        self._because_others_miss(d, payload, bound)

    @cython.cfunc
    def _because_others_miss(self, d: Domains, support: Index, floor: Value) -> cython.void:
        d.because_ge(self.m, floor)
        for at in range(self.xs.size()):
            if at != support:
                d.because_le(self.xs[at], floor - 1)

    @cython.cfunc
    def link(self, d: Domains, payload: Index) -> Link:
        """The maximum equals its only support, or else one of the items."""
        floor = d.past_lb(self.m)
        support: Index = NONE
        supports: Index = 0
        for at in range(self.xs.size()):
            if d.past_ub(self.xs[at]) >= floor:
                support = at
                supports += 1
        if supports != 1:
            if payload != self.xs.size():
                return Link(NONE, 1, 1, 0)
            for x in self.xs:
                d.push_premise(x ^ 1, d.root_lb(x ^ 1))
            return Link(NONE, 0, self.xs.size(), 0)
        self._because_others_miss(d, support, floor)
        return Link(self.m if payload == support else self.xs[support] ^ 1, 1, 1, 0)


@cython.cfunc
@cython.inline
def _at_least(d: Domains, x: Var, y: Var) -> cython.bint:
    return d.lb(x) >= d.lb(y) or d.set_lb(x, d.lb(y), d.following(y, 0))


MAXIMUM = function(
    "array_int_maximum",
    (VAR, VARS),
    maximum_of,
    post_maximum,
    maximum_image,
    defined=is_not_empty,
    operand_bounds=bounds_below,
    result_first=True,
    pieces=lambda m, xs: _pieces(1, m, xs),
    structure=lambda m, xs: [structure.Maximum(m, xs)],
    relax=relax_maximum,
)._replace(interchangeable=(1,))
MINIMUM = function(
    "array_int_minimum",
    (VAR, VARS),
    minimum_of,
    post_minimum,
    minimum_image,
    defined=is_not_empty,
    operand_bounds=bounds_above,
    result_first=True,
    pieces=lambda m, xs: _pieces(-1, m, xs),
    structure=lambda m, xs: [structure.Maximum(*_mirrored(m, xs))],
    relax=lambda rows, m, xs: relax_maximum(rows, *_mirrored(m, xs)),
)._replace(interchangeable=(1,))


def _of_two(name: str, extremum: Constraint) -> Constraint:
    binary = rearranged(name, (VAR, VAR, VAR), extremum, lambda x, y, m: (m, [x, y]))
    return binary._replace(interchangeable=(0, 1))


CONSTRAINTS = [
    MAXIMUM,
    MINIMUM,
    _of_two("int_max", MAXIMUM),
    _of_two("int_min", MINIMUM),
]
