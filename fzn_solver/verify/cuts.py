"""Proves each step on the way to a cut, in exact rationals.

That the rows of the pool hold, those with floats up to their tolerance, is taken on trust. Nothing
here is shared with the code that makes the cuts.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import combinations
from math import floor, inf

from fzn_solver.lp.cuts.derivation import (
    Box,
    Clique,
    Linear,
    Rounding,
    Saturation,
    Step,
    Sum,
    Summands,
)
from fzn_solver.standard import defaultdict

_ROUNDOFF = Fraction(1, 2**53)
_TOLERATED = 4  # rounding errors
_CONSTANT = -1

Exact = int | Fraction
# An affine function of the columns. Its constant term goes by `_CONSTANT`.
Affine = dict[int, Exact]


def flaw(step: Step, box: Box) -> str | None:
    """Why the step's result does not follow, if it does not."""
    prover = _Prover(box)
    match step:
        case Sum():
            holds = prover.sum_holds(step)
        case Saturation():
            holds = prover.saturation_holds(step)
        case Rounding():
            holds = prover.rounding_holds(step)
        case Clique():
            holds = prover.clique_holds(step)
    return None if holds else f"a step towards a cut does not follow: {step}"


def _exact(number: float) -> Exact:
    """Integers are many times quicker than fractions."""
    whole = floor(number)
    return whole if whole == number else Fraction(number)


def _size(number: Exact) -> Exact:
    return max(number, -number)


def _excess(*summands: tuple[float, Linear]) -> Affine:
    """Of the rows' sums over their limits."""
    total: Affine = defaultdict(int)
    for times, row in summands:
        for column, a in (*row.terms.items(), (_CONSTANT, -row.limit)):
            total[column] += _exact(times) * _exact(a)
    return total


def _constant(value: float) -> tuple[float, Linear]:
    return value, Linear({}, -1)


class _Prover:
    def __init__(self, box: Box) -> None:
        self._box = box

    def _range(self, column: int) -> tuple[Exact, Exact]:
        """A float's bound stands for every real that rounds to it."""
        if column == _CONSTANT:
            return 1, 1
        lo, hi, is_float = self._box(column)
        least, most, blur = _exact(lo), _exact(hi), _ROUNDOFF if is_float else 0
        return least - blur * _size(least), most + blur * _size(most)

    def _most(self, function: Affine) -> Exact:
        return sum(a * self._range(column)[a > 0] for column, a in function.items() if a)

    def _is_integral(self, row: Linear) -> bool:
        is_whole = all(a == floor(a) for a in (*row.terms.values(), row.limit))
        return is_whole and not any(self._box(column)[2] for column in row.terms)

    def _tolerance(self, row: Linear) -> Exact:
        """The results of steps have Python's integers, and hold exactly."""
        if isinstance(row.limit, int) or self._is_integral(row):
            return 0
        sizes = (_size(a) * max(map(_size, self._range(at))) for at, a in _excess((1, row)).items())
        return _TOLERATED * (len(row.terms) + 4) * _ROUNDOFF * sum(sizes)

    def _most_given(self, parts: list[tuple[float, Linear]], rows: Summands) -> Fraction | float:
        """A bound on the parts' excess, wherever the rows hold."""
        if any(times < 0 and not row.is_equation for times, row in rows):
            return inf
        rest = _excess(*parts, *[(-times, row) for times, row in rows])
        return self._most(rest) + sum(abs(times) * self._tolerance(row) for times, row in rows)

    def sum_holds(self, step: Sum) -> bool:
        most = self._most_given([(step.divisor, step.result)], step.summands)
        return step.divisor > 0 and (
            most < step.divisor if self._is_integral(step.result) else most <= 0
        )

    def saturation_holds(self, step: Saturation) -> bool:
        """At each value the result is either redundant, or no stronger than the premise."""
        lo, hi, is_float = self._box(step.column)

        def holds_at(value: float) -> bool:
            fixed = _Prover(
                lambda at: (value, value, False) if at == step.column else self._box(at)
            )
            return any(
                fixed.sum_holds(Sum(rows, step.result)) for rows in ([], [(1, step.premise)])
            )

        return not is_float and hi - lo == 1 and holds_at(lo) and holds_at(hi)

    def rounding_holds(self, step: Rounding) -> bool:
        """The overflow is whatever the result leaves for it."""
        slacks = [part.slack_of for part in step.parts]
        gains = [(-part.gain, part.slack_of) for part in step.parts]
        weights = [(-part.weight, part.slack_of) for part in step.parts]
        overflow = [*gains, _constant(-step.limit), (-1, step.result)]
        less_overflow = [(-times, row) for times, row in overflow]
        rows = [(times, row) for times, row in step.summands if row not in slacks]
        loose = [(-times, row) for times, row in rows if times < 0 and not row.is_equation]
        firm = [(times, row) for times, row in rows if times > 0 or row.is_equation]
        return (
            all(map(self._is_integral, slacks))
            and self._most_given(less_overflow, loose) <= 0
            and self._most_given([*weights, *less_overflow, _constant(-step.capacity)], firm) <= 0
            and (
                _is_rounded(step)
                if step.divisor
                else self._is_covered(step, any(_excess(*overflow).values()))
            )
        )

    def _is_covered(self, step: Rounding, overflows: bool) -> bool:
        """By dynamic programming over the binary parts. The others must be as good as overflow."""
        binaries = []
        for part in step.parts:
            if part.weight >= 0 and self._most(_excess((-1, part.slack_of))) <= 1:
                binaries.append(part)
            elif part.gain > min(part.weight, 0):
                return False
            overflows |= part.weight < 0
        if overflows and any(part.gain > part.weight for part in binaries):
            return False
        lightest = {0: 0}  # by gain
        for part in binaries:
            for gain, weight in list(lightest.items()):
                more, heavier = gain + part.gain, weight + part.weight
                # Gains grow no faster than weights, so a subset that overflows enough stays safe.
                if heavier - step.capacity < (more - step.limit if overflows else 1):
                    lightest[more] = min(heavier, lightest.get(more, heavier))
        return max(lightest) <= step.limit

    def clique_holds(self, step: Clique) -> bool:
        terms = step.result.terms
        sides = [(1, row) for row in step.rows] + [
            (-1, row) for row in step.rows if row.is_equation
        ]
        excluded = set()
        for sign, row in sides:
            room = self._most(_excess((-sign, row))) + self._tolerance(row)
            costs = [
                (column, _size(_exact(a)))
                for column, a in sorted(row.terms.items())
                if sign * a * terms.get(column, 0) > 0
            ]
            excluded |= {(x, y) for (x, a), (y, b) in combinations(costs, 2) if a + b > room}
        boxes = [self._box(column) for column in terms]
        return (
            all(hi - lo == 1 and not is_float for lo, hi, is_float in boxes)
            and all(abs(a) == 1 for a in terms.values())
            and self._most(_excess((-1, step.result))) >= 1
            and excluded.issuperset(combinations(sorted(terms), 2))
        )


def _is_rounded(step: Rounding) -> bool:
    """Against the textbook's mixed-integer rounding, scaled so that the overflow counts once."""
    times, rest = divmod(step.capacity, step.divisor)
    scale = step.divisor - rest

    def rounded(weight: int) -> int:
        whole, fraction = divmod(weight, step.divisor)
        return scale * whole + max(fraction - rest, 0)

    is_weaker = all(part.gain <= rounded(part.weight) for part in step.parts)
    return step.divisor > 0 and step.limit >= scale * times and is_weaker
