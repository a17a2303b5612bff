"""Gauss-Newton steps towards a point that meets the constraints to the last digits.

Bisection gains a bit at a time, and where two curves touch it cannot close in at all. A variable
that reaches a bound stays there, and an inequality that is violated once is kept as an equation.
"""

from __future__ import annotations

from math import inf, isfinite

from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.constraints.floats.variables import EQUAL, LESS, Condition
from fzn_solver.lp.highs import can_import
from fzn_solver.search.floats.points import BLUR, Point, Points
from fzn_solver.standard import Iterator

_MOST_CELLS = 1000  # of the dense Jacobian
_STEPS = 60  # at a double root each gains one bit
_PATIENCE = 3  # steps that do not halve the residual
_DIFFERENCE = 2.0**-20  # the relative step of a difference quotient

Linearised = tuple[dict[int, float], float]  # slopes by variable, and the residual


class Newton:
    """Moves the open floats of `start`."""

    def __init__(self, points: Points, start: Point) -> None:
        self._points = points
        self._point = dict(start)
        self._xs = [x for x in points.xs if not points.floats.p.is_fixed(x)]
        self._binding = {at for at, row in enumerate(points.rows) if row.relation == EQUAL}
        self.work = 0  # in the engine's units

    def solution(self) -> Point | None:
        points = self._points
        count = len(points.rows) + len(points.conditions)
        if count * len(self._xs) > _MOST_CELLS or not can_import():
            return None
        best, stalls = inf, 0
        for _ in range(_STEPS):
            checkpoint()
            if points.objection(self._point, is_tight=True) is None:
                return self._point
            self.work += 10_000 + count * (1500 + 10 * len(self._xs))
            residual = self._step()
            stalls = 0 if residual < best / 2 else stalls + 1
            best = min(best, residual)
            if stalls > _PATIENCE or residual == inf:
                break
        is_sure = points.objection(self._point) is None and not points.is_borderline(self._point)
        return self._point if is_sure else None

    def _step(self) -> float:
        """Takes the shortest step that solves the linearised equations, and tells how far they
        were from holding."""
        import numpy as np

        points, point = self._points, self._point
        units = {x: points.magnitude(x, point[x]) for x in self._xs}
        matrix, sides = [], []
        for slopes, residual in self._equations():
            line = [slopes.get(x, 0.0) * unit for x, unit in units.items()]
            if not all(map(isfinite, [*line, residual])):
                return inf
            if norm := max(map(abs, line), default=0.0):
                matrix.append([a / norm for a in line])
                sides.append(-residual / norm)
        if not sides or not max(map(abs, sides)) < 1e100:
            return inf
        try:
            steps = np.linalg.lstsq(np.array(matrix), np.array(sides), rcond=None)[0].tolist()
        except np.linalg.LinAlgError:
            return inf
        for (x, unit), step in zip(units.items(), steps, strict=True):
            value = point[x] + step * unit
            point[x] = points.clamped(x, value if abs(value) > BLUR * abs(point[x]) else 0.0)
            if abs(point[x] - value) > BLUR * unit:
                self._xs.remove(x)
        return max(map(abs, sides))

    def _equations(self) -> Iterator[Linearised]:
        for at, row in enumerate(self._points.rows):
            excess, size = self._points.excess(self._point, row)
            if row.relation == LESS:
                excess += 64 * BLUR * (size + max(map(abs, row.terms.values()), default=0.0))
            if excess > 0:
                self._binding.add(at)
            if at in self._binding:
                yield row.terms, excess
        yield from (self._tangent(each) for each in self._points.conditions if each.function)

    def _tangent(self, condition: Condition) -> Linearised:
        function, xs = condition.function, condition.xs
        assert function is not None
        *operands, result = [self._points.value(self._point, x) for x in xs]
        value = function(*operands)
        slopes = {xs[-1] & ~1: 1.0 if xs[-1] & 1 else -1.0}
        for at, (x, operand) in enumerate(zip(xs, operands, strict=False)):
            step = _DIFFERENCE * (abs(operand) or self._points.magnitude(x, 0.0))
            ends = [
                function(*operands[:at], operand + h, *operands[at + 1 :]) for h in (-step, step)
            ]
            defined = [end if isfinite(end) else value for end in ends]
            if run := step * sum(map(isfinite, ends)):
                slope = (defined[1] - defined[0]) / run
                slopes[x & ~1] = slopes.get(x & ~1, 0.0) + (-slope if x & 1 else slope)
        return slopes, value - result
