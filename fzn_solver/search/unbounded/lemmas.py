"""Nogoods against a solution of the clamped model whose saturated values cannot be made real.

A lemma holds of the true values, so the clamped model stays a relaxation. This is the theory check
of DPLL(T), with two theories: linear arithmetic, and the intervals of one constraint.
"""

from __future__ import annotations

from fzn_solver.algorithms.diophantine import Row, refute
from fzn_solver.constraints.arguments import Signature
from fzn_solver.constraints.definition import Span
from fzn_solver.loading.clamping import UNHELD, Clamping
from fzn_solver.presolve.ranges import integers_of, supply_spans
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import NamedTuple

_WIDEST_SCOPE = 8  # for an interval lemma, whose cost is cubic

Bounds = dict[tuple[int, int], int]  # the least value of a model's variable, or its negation's


class Nogood(NamedTuple):
    """Literals, and lower bounds of signed variables, that cannot all hold."""

    lits: list[int]
    bounds: list[tuple[int, int]]


class Lemmas:
    def __init__(self, space: Workspace, clamping: Clamping) -> None:
        self._space = space
        self._p = space.poster
        self._clamping = clamping

    def saturated(self) -> list[int]:
        """The signed variables that are at their edges."""
        return [x for x, edge in self._clamping.edges.items() if self._p.lb(x) >= edge]

    def find(self) -> list[Nogood]:
        """Some that the solution held violates."""
        saturated = {x >> 1 for x in self.saturated()}
        nogoods = [
            nogood
            for at, signature, guard in self._clamping.others
            if self._p.is_true(guard)
            and (nogood := self._interval(at, signature, guard, saturated))
        ]
        if nogoods:
            return nogoods
        nogood = self.linear()
        return [] if nogood is None else [nogood]

    def _least(self, x: int) -> int | None:
        """The true value is at least this."""
        least = self._p.lb(x)
        return None if -least == self._clamping.edges.get(x ^ 1) else least

    def linear(self) -> Nogood | None:
        """The fewer bounds a refutation is given, the more it excludes."""
        p, edges = self._p, self._clamping.edges
        rows = [row for row in self._clamping.rows if all(map(p.is_true, row.premises))]
        xs = sorted({x ^ sign for row in rows for x in row.terms if x < UNHELD for sign in (0, 1)})
        for x in xs:
            least = self._space.engine.root_bounds(x)[0]
            if -least != edges.get(x ^ 1):
                rows.append(_at_least(x, least, frozenset()))
        bounded = [x for x in xs if x not in edges and x ^ 1 not in edges]
        for named in ([], self.saturated(), bounded, xs):
            for x in named:
                if (bound := self._least(x)) is not None:
                    rows.append(_at_least(x, bound, frozenset([~x])))
            if (premises := refute(rows)) is not None:
                bounds = [(~x, p.lb(~x)) for x in sorted(premises) if x < 0]
                return Nogood([lit for lit in sorted(premises) if lit >= 0], bounds)
        return None

    def _interval(
        self, at: int, signature: Signature, guard: int, saturated: set[int]
    ) -> Nogood | None:
        var = self._space.variables.var
        scope = list(dict.fromkeys(integers_of(self._clamping.whole, at)))
        if signature.constraint.bounds is None or len(scope) > _WIDEST_SCOPE:
            return None
        if saturated.isdisjoint(var(index) >> 1 for index in scope):
            return None
        sides = [(index, sign) for index in scope for sign in (0, 1)]
        least = {(index, sign): self._least(var(index) ^ sign) for index, sign in sides}
        bounds = {side: bound for side, bound in least.items() if bound is not None}

        def conflicts(given: Bounds) -> bool:
            return any(self._excludes(at, signature, scope, given, index) for index in scope)

        if not conflicts(bounds):
            return None
        for side in list(bounds):
            others = {other: bound for other, bound in bounds.items() if other != side}
            if conflicts(others):
                bounds = others
        for side, enough in bounds.items():  # bisect for the weakest that will do
            short = self._space.engine.root_bounds(var(side[0]) ^ side[1])[0]
            while enough - short > 1:
                middle = (short + enough) // 2
                short, enough = (
                    (short, middle) if conflicts(bounds | {side: middle}) else (middle, enough)
                )
            bounds[side] = enough
        return Nogood([guard], [(var(index) ^ sign, v) for (index, sign), v in bounds.items()])

    def _excludes(
        self, at: int, signature: Signature, scope: list[int], bounds: Bounds, target: int
    ) -> bool:
        """Do the others' bounds leave `target` no value within its own?"""

        def span(index: int) -> Span:
            negated = bounds.get((index, 1))
            return Span(bounds.get((index, 0)), negated and -negated)

        own, implied = span(target), Span(None, None)
        spans = {index: span(index) for index in scope} | {target: implied}
        supply_spans(self._clamping.whole, signature, at, spans)
        return _is_below(implied, own) or _is_below(own, implied)


def _is_below(first: Span, second: Span) -> bool:
    return first.hi is not None and second.lo is not None and first.hi < second.lo


def _at_least(x: int, bound: int, premises: frozenset[int]) -> Row:
    return Row({x & ~1: 1 if x & 1 else -1}, -bound, False, premises)
