"""Linear rows for the arithmetic functions."""

from __future__ import annotations

from fzn_solver.standard import TYPE_CHECKING, Callable

if TYPE_CHECKING:
    from fzn_solver.lp.relaxer import Relaxer, Sum
    from fzn_solver.model.structure import Operand

_FEW_VALUES = 64  # of an operand, for a function to be a sum over them
_TANGENTS = 16  # that are evenly spread; more lie near zero, where a square is most often wanted
_NEAR_ZERO = [0, *[sign << bits for bits in range(8) for sign in (1, -1)]]


def relax_by_values(
    rows: Relaxer, evaluate: Callable[[int, int], int | None], x: Operand, y: Operand, z: Operand
) -> bool:
    """z = f(x, y) exactly, if one operand is a constant and the other has few values."""
    if (x[0] and y[0]) or (truths := rows.cases(y if y[0] else x, _FEW_VALUES)) is None:
        return False
    images = [evaluate(x[2], v) if y[0] else evaluate(v, y[2]) for v in truths]
    cases = zip(images, truths.values(), strict=True)
    rows.select(z, [(image, truth) for image, truth in cases if image is not None])
    return True


def relax_convex(rows: Relaxer, f: Callable[[int], int], x: Operand, z: Operand) -> None:
    """z = f(x) lies above the line through any two neighbouring integers, and below the chord."""
    lo, hi = rows.range(x)
    spread = range(lo, hi, 1 if hi - lo <= 2 * _TANGENTS else (hi - lo) // _TANGENTS)
    for at in sorted({*spread, hi - 1, *_NEAR_ZERO}):
        if lo <= at < hi:
            slope = f(at + 1) - f(at)
            rows.at_most([(slope, x), (-1, z)], slope * at - f(at))
    relax_chord(rows, f, x, z)


def relax_chord(rows: Relaxer, f: Callable[[int], int], x: Operand, z: Operand) -> None:
    lo, hi = rows.range(x)
    rows.at_most([(hi - lo, z), (f(lo) - f(hi), x)], hi * f(lo) - lo * f(hi))


def product_planes(rows: Relaxer, x: Operand, y: Operand) -> list[tuple[int, Sum, int]]:
    """McCormick's envelope. Each is a sign, a sum and a limit: sum - sign * x * y <= limit."""
    return [
        (sign, [(sign * b, x), (sign * a, y)], sign * a * b)
        for a, x_sign in zip(rows.range(x), (1, -1), strict=True)
        for b, y_sign in zip(rows.range(y), (1, -1), strict=True)
        for sign in [x_sign * y_sign]  # of (x - a) * (y - b)
    ]
