"""Cuts and rays in exact arithmetic, for variables too wide for any bound on rounding errors.

A coefficient is read as the shortest decimal that rounds to it. One that must vanish is made to
vanish, by moving the simplex's multipliers, and is never just taken for zero.
"""

from __future__ import annotations

from fractions import Fraction
from math import inf, isfinite, lcm
from sys import float_info

from fzn_solver.algorithms.null_space import NullSpace
from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.constraints.floats.tolerance import LOOSE, STRICT, rounding
from fzn_solver.constraints.floats.variables import EQUAL, LESS, Row
from fzn_solver.search.floats.cuts import Cut
from fzn_solver.standard import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from collections.abc import Mapping

    from fzn_solver.lp.plain import Range

_CANCELLED = 2**24  # a sum this much smaller than its parts was probably meant to vanish
_CLEAR = 1e-12  # of the limit: a cut that is violated by this needs no more repair


class _WholeRow(NamedTuple):
    """A row times `factor`."""

    terms: dict[int, int]
    limit: int
    factor: int


def _whole(row: Row) -> _WholeRow:
    checkpoint()
    numbers = [
        Fraction(repr(a) if abs(a) >= float_info.min else a)
        for a in (*row.terms.values(), row.limit)
    ]
    factor = lcm(*[a.denominator for a in numbers])
    *coefficients, limit = [a.numerator * (factor // a.denominator) for a in numbers]
    return _WholeRow(dict(zip(row.terms, coefficients, strict=True)), limit, factor)


def _is_rounded(a: float) -> bool:
    """Has it so many digits that it stands for another number, such as a third?"""
    return float(f"{a:.14g}") != a


class Setting(NamedTuple):
    """What a cut is made for, each by variable."""

    bounds: dict[int, Range]
    least: dict[int, float]  # the magnitudes at which the rows' rounding errors are taken
    point: dict[int, float]  # those at which a rounded coefficient's is


class ExactRows:
    def __init__(self, rows: list[Row], integers: set[int]) -> None:
        self._rows = rows
        self._integers = integers
        self._whole: dict[int, _WholeRow] = {}
        self.work = 0  # the operations on terms

    def _row(self, at: int) -> _WholeRow:
        if at not in self._whole:
            self._whole[at] = _whole(self._rows[at])
        return self._whole[at]

    def cut(
        self, multipliers: dict[int, float], setting: Setting, is_strict: bool, is_closing: bool
    ) -> Cut | None:
        """It is strict if `is_closing`, or if `is_strict` and a strict row is still in it."""
        try:
            exact, sums, limit = self._repair(multipliers, setting)
            is_strict = is_strict and any(self._rows[at].relation == LESS for at in exact)
            is_strict = is_strict or is_closing
            error = self._rounding_error(exact, setting, not is_strict)
        except OverflowError:
            return None
        limit += -STRICT * error if is_strict else LOOSE * error
        if not isfinite(limit) or any(abs(a) < float_info.min for a in sums.values()):
            return None
        terms = [(abs(a), x ^ (a < 0), x in self._integers) for x, a in sums.items()]
        return Cut.of(self._rows, exact, terms, limit, is_strict)

    def _repair(
        self, multipliers: dict[int, float], setting: Setting
    ) -> tuple[dict[int, Fraction], dict[int, float], float]:
        """Multipliers that cancel the variables which spoil the cut; then its terms and limit."""
        rows = {at: self._row(at) for at in multipliers}
        columns: dict[int, dict[int, int]] = {}
        for at, row in rows.items():
            for x, a in row.terms.items():
                columns.setdefault(x, {})[at] = a
        space = NullSpace({at: Fraction(y) / rows[at].factor for at, y in multipliers.items()})
        noise = self._rounding_error(multipliers, setting, True)
        while True:
            weights, common = space.vector()
            limit = sum([y * rows[at].limit for at, y in weights.items()]) / common
            sums, least, spoilers = {}, 0.0, []
            for x, column in columns.items():
                parts = [a * weights[at] for at, a in column.items()]
                self.work += len(parts)
                if total := sum(parts):
                    sums[x] = total / common
                    part = sums[x] * setting.bounds[x][total < 0]
                    least += part
                    is_cancelled = abs(total) * _CANCELLED < sum(map(abs, parts))
                    if part == -inf or (is_cancelled and abs(part) > noise / len(columns)):
                        spoilers.append(column)
            if least - limit > 2 * LOOSE * noise + _CLEAR * abs(limit):
                spoilers.clear()
            spoilers += [
                {at: 1} for at, y in weights.items() if y < 0 and not self._is_equation(at)
            ]
            if not spoilers:
                self.work += space.work
                exact = {
                    at: Fraction(y * rows[at].factor, common) for at, y in weights.items() if y
                }
                return exact, sums, limit
            for equation in sorted(spoilers, key=len):
                space.add(equation)

    def _is_equation(self, at: int) -> bool:
        return self._rows[at].relation == EQUAL

    def _rounding_error(
        self, multipliers: Mapping[int, Fraction | float], setting: Setting, is_generous: bool
    ) -> float:
        error = 0.0
        for at, y in multipliers.items():
            row = self._rows[at]
            size = abs(row.limit)
            for x, a in row.terms.items():
                size += (
                    abs(a) * (setting.point if is_generous and _is_rounded(a) else setting.least)[x]
                )
            error += abs(float(y)) * rounding(len(row.terms)) * size
        return error

    def ray(self, places: list[int], guess: dict[int, float]) -> dict[int, int]:
        """A direction near the guess along which none of these rows is ever broken. It moves only
        the variables that the guess moves."""
        space = NullSpace({x: Fraction(step) for x, step in guess.items()})
        rows = [
            ({x: a for x, a in self._row(at).terms.items() if x in guess}, self._rows[at].relation)
            for at in places
        ]
        while True:
            ray, _ = space.vector()
            broken = [{x: 1} for x, step in ray.items() if step and (step > 0) != (guess[x] > 0)]
            for terms, relation in rows:
                drift = sum([a * ray[x] for x, a in terms.items()])
                if drift > 0 or (drift and relation == EQUAL):
                    broken.append(terms)
            if not broken:
                return ray
            for equation in sorted(broken, key=len):
                space.add(equation)
